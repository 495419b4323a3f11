/* The kernel's side of the channel to the host command. See <remi/channel.h>. */
#ifndef BASE_HOST_H
#define BASE_HOST_H

#include "base/base.h"
#include <remi/channel.h>

/* Null when the kernel was booted without the host command. The serial port is then a console. */
extern struct channel *host;

struct run_options {
    bool is_privileged;
    bool is_deterministic;
    bool prints_status; /* without a host, the last line of output gives the exit status */
};

extern struct run_options run_options;

/* Looks for the channel. Returns the memory that it takes up, if it is there. */
struct arch_range host_connect(void);

/* Waits for the answer. What comes with it is in host->data, and its size in host->call. */
int64_t host_call(struct channel_call call);

/* Whether the host has rung this bell since the last time that it was asked for. */
bool host_take_bell(enum channel_bell bell);

_Noreturn void host_halt(int status);

#endif
