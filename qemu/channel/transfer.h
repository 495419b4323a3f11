/* Reads and writes that may have to wait. They return a count, or a negative errno. */
#ifndef QEMU_CHANNEL_TRANSFER_H
#define QEMU_CHANNEL_TRANSFER_H

#include <poll.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Reads what is there. If nothing is, it gives EAGAIN, and transfer_await_input watches for it. */
int64_t transfer_read(int file, void *bytes, size_t size);

/* Waits until `size` bytes or the end have come, so that timing cannot matter; or for one line. */
int64_t transfer_read_whole(int file, void *bytes, size_t size);

/* Waits until all is written. */
int64_t transfer_write(int file, const void *bytes, size_t size);

enum awaited {
    AWAITED_IN_VAIN, /* the time ran out */
    AWAITED_INPUT,   /* some watched input has come, and perhaps something else too */
    AWAITED_OTHER,   /* one of the others is ready, or a signal came */
};

/* Waits as poll does, and also for watched input. */
enum awaited transfer_await_input(struct pollfd *others, size_t other_count, int milliseconds);

#endif
