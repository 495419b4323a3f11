/* The requests that set a file's permissions or times. Each returns 0, or a negative errno. */
#ifndef QEMU_CHANNEL_ATTRIBUTES_H
#define QEMU_CHANNEL_ATTRIBUTES_H

#include "qemu/channel/places.h"

int64_t attributes_set_mode(struct request *request, const struct place *place);
int64_t attributes_set_times(struct request *request, const struct place *place);

int64_t attributes_set_open_mode(const struct request *request, struct open_file file);
int64_t attributes_set_open_times(const struct request *request, struct open_file file);

#endif
