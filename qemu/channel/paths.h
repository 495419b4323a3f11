/* The requests that name a file by its path. Each returns its result, or a negative errno. */
#ifndef QEMU_CHANNEL_PATHS_H
#define QEMU_CHANNEL_PATHS_H

#include "qemu/channel/request.h"

/* Any of them, CHANNEL_OPEN_IMAGE included; -ENOSYS if the operation is none of them. */
int64_t paths_serve(struct request *request);

#endif
