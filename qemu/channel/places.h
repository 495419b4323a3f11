/* From the paths in a request to places, and the checks that requests on places share. */
#ifndef QEMU_CHANNEL_PLACES_H
#define QEMU_CHANNEL_PLACES_H

#include "qemu/channel/granted_folders.h"
#include "qemu/channel/request.h"

/* All of these return 0 or a negative errno. */

/* `start` is the operand that says where a relative path starts: see remi/files.h. */
int place_find(const struct process *process, int64_t start, const char *path, bool follows_link,
               struct place *place);

/* Where a request's second path leads, which must be within a grant. */
int place_find_second(const struct request *request, struct place *place);

int place_status(const struct place *place, struct stat *status);

/* What a read-only file system makes of opening the place with these flags. */
int place_read_only_refusal(const struct place *place, int flags);

/* The offset of what follows the request's first path, or a negative errno. */
int place_after_path(const struct request *request);

#endif
