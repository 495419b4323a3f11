/* The linked programs of one run, by the numbers that the kernel and the trace know them by. */
#ifndef QEMU_CHANNEL_IMAGES_H
#define QEMU_CHANNEL_IMAGES_H

#include <stdint.h>

#define IMAGES_MAX 256 /* different files; opening one again gives the number that it has */

/* Takes over an open file and returns its number, counting from 0, or a negative errno. */
int images_add(int descriptor, const char *name);

/* The open file, or -1 if no image has this number. */
int images_descriptor(uint64_t image);

/* What the user or the program called it, or null if no image has this number. */
const char *images_name(uint64_t image);

/* Closes them all. */
void images_clear(void);

#endif
