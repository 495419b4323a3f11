/*
 * The host folders that a program may use. It sees the host's own paths, and whatever is not
 * beneath a granted folder is EACCES, whether it exists or not. The two exceptions are the devices,
 * and the folders on the way to a grant. Errors are negative errno values.
 */
#ifndef QEMU_CHANNEL_GRANTED_FOLDERS_H
#define QEMU_CHANNEL_GRANTED_FOLDERS_H

#include "qemu/channel/devices.h"

#include <limits.h>
#include <stdbool.h>

/* Where a path leads. Use `parent` and `name` with an *at call that follows no symbolic link. */
struct place {
    int parent; /* for the caller to close; -1 for the two exceptions, which are not granted */
    const char *name;
    const struct device *device; /* or null */
    bool is_read_only;
    bool holds_grant;    /* it is a granted folder or has one beneath it, so it must not move */
    bool must_be_folder; /* the path ended with a slash, which is for the caller to check */
    unsigned dots;       /* 1 if its last part was ".", 2 if "..", and otherwise 0 */
    char path[PATH_MAX]; /* absolute, with no link, . or .. in it; empty for the root */
};

/* Where one granted folder lies within another, the inner one decides what may be written. */
int folders_grant(const char *path, bool is_read_only);

/* `current` is a folder in the form of place.path, or null if there is none. */
int folders_find(const char *current, const char *path, bool follows_link, struct place *place);

/* Whether a path is a folder or lies beneath it, both in the form of place.path. */
bool folders_is_within(const char *path, const char *folder);

#endif
