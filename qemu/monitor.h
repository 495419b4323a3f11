/*
 * Asks QEMU whether it is still running the guest, through its monitor (QMP).
 *
 * After some failures, such as an internal error of KVM's, QEMU pauses the guest and lives on.
 * The guest is then silent, but so is one that sleeps or computes. So silence only prompts the
 * question, and nothing but QEMU's answer counts: a slow or stopped QEMU just answers later.
 */
#ifndef QEMU_MONITOR_H
#define QEMU_MONITOR_H

#include <stdbool.h>
#include <stddef.h>

struct monitor {
    int socket;         /* -1 once QEMU has closed it */
    bool has_greeted;   /* the protocol's opening command has been sent */
    bool awaits_answer; /* so that questions do not pile up */
    char line[256];     /* the beginning of the message that is arriving */
    size_t length;
    char state[32]; /* QEMU's name for why the guest does not run, or empty */
};

/* It does not wait for the answer. */
void monitor_ask(struct monitor *monitor);

/* Reads what has come on the socket. It returns true if QEMU has stopped running the guest. */
bool monitor_listen(struct monitor *monitor);

#endif
