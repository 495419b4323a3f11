/* One call from the guest, copied out of its reach, with both sizes checked. */
#ifndef QEMU_CHANNEL_REQUEST_H
#define QEMU_CHANNEL_REQUEST_H

#include "qemu/channel/processes.h"

#include <errno.h>
#include <remi/channel.h>
#include <string.h>
#include <sys/stat.h>

struct request {
    struct channel_call call;
    struct process *process; /* null if the call names none */
    uint8_t *data;           /* the guest can still change it: copy what is to be checked */
    uint32_t reply_size;
    bool is_deterministic;
    bool is_traced_live;
};

/* A system call's result, with failure as a negative errno. */
static inline int64_t or_errno(int64_t result)
{
    return result < 0 ? -errno : result;
}

/* A time as the guest takes it. One that is out of range wraps around. */
static inline int64_t nanoseconds(struct timespec time)
{
    return (int64_t)((uint64_t)time.tv_sec * 1000000000 + time.tv_nsec);
}

/* Sends bytes back. It returns 0, or -ERANGE if the guest left no room for them. */
int request_reply(struct request *request, const void *bytes, size_t size);

int request_reply_status(struct request *request, const struct stat *status, bool is_terminal);

/* Copies the path that starts at `offset`, and returns the offset after it, or a negative errno. */
int request_path(const struct request *request, size_t offset, char path[REMI_PATH_MAX]);

#endif
