/* A process's file requests, as remi/files.h lists them. */
#ifndef QEMU_CHANNEL_FILES_H
#define QEMU_CHANNEL_FILES_H

#include "qemu/channel/request.h"

/* Returns the result, or a negative errno. The request must name a process. */
int64_t files_serve(struct request *request);

#endif
