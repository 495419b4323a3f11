/* The random bytes that a program gets, from getentropy or from a device. */
#ifndef QEMU_CHANNEL_RANDOM_H
#define QEMU_CHANNEL_RANDOM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Returns `size`, or a negative errno. Every deterministic run gets the same series. */
int64_t random_fill(uint8_t *bytes, size_t size, bool is_deterministic);

#endif
