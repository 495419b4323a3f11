/* The folder that --trace-dir names. */
#ifndef TOOLS_TRACE_SAVED_FOLDER_H
#define TOOLS_TRACE_SAVED_FOLDER_H

#include <stdio.h>

/* New metadata is written here and then renamed. CTF readers pass over hidden files. */
#define FOLDER_DRAFT ".metadata.new"

/*
 * Makes the folder, or empties one that holds an earlier trace and nothing else. Returns its
 * descriptor, which keeps other runs out until it is closed, or -1 after complaining.
 */
int folder_claim(const char *path);

/* Opens a regular file in a folder for reading. Null with errno set otherwise. */
FILE *folder_read(int folder, const char *name);

#endif
