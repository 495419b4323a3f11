/* The host's side of remi/channel.h. It trusts nothing there, and knows nothing of QEMU. */
#ifndef QEMU_CHANNEL_SERVE_H
#define QEMU_CHANNEL_SERVE_H

#include "qemu/host/words.h"
#include "trace/recorder.h"

#include <remi/channel.h>

struct server {
    struct words strings; /* the first process's arguments, and then its environment */
    size_t argument_count;
    struct recorder *recorder;
    bool is_deterministic;
    bool is_traced_live; /* events are being printed, among the program's output */
    bool has_greeted;
    int status; /* once the guest has halted */
};

/* Answers the call in the channel. It returns false if that was the guest's last. */
bool serve_call(struct server *server, struct channel *channel);

/* Once the guest has stopped: takes its last events, prints its reports and closes its files. */
void serve_finish(const struct server *server, struct channel *channel);

#endif
