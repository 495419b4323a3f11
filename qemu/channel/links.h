/* The requests on hard and symbolic links. Each returns its result, or a negative errno. */
#ifndef QEMU_CHANNEL_LINKS_H
#define QEMU_CHANNEL_LINKS_H

#include "qemu/channel/places.h"

int64_t links_make_hard(struct request *request, const struct place *from);
int64_t links_make_symbolic(struct request *request, const struct place *place);
int64_t links_read(struct request *request, const struct place *place);
int64_t links_resolve(struct request *request, const struct place *place);

#endif
