/* The requests for a place that no grant covers: a device, or a folder on the way to a grant. */
#ifndef QEMU_CHANNEL_OUTSIDE_H
#define QEMU_CHANNEL_OUTSIDE_H

#include "qemu/channel/places.h"

/* Returns the result, or a negative errno, which for most requests is -EACCES. */
int64_t outside_serve(struct request *request, const struct place *place);

#endif
