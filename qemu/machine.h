/* The guest machine: QEMU, the memory that the command shares with it, and the line for bells. */
#ifndef QEMU_MACHINE_H
#define QEMU_MACHINE_H

#include "qemu/host/words.h"
#include "qemu/monitor.h"
#include "qemu/polling.h"

#include <remi/channel.h>
#include <sys/types.h>

struct machine_settings {
    const char *board, *cpu; /* by QEMU's names */
    uint64_t memory;         /* bytes, in whole MiB */
    bool is_privileged, is_deterministic, uses_kvm;
};

struct machine {
    struct words command;
    struct channel *channel;
    int memory;
    int bells, guest_bells; /* the two ends of the first serial port */
    int log;                /* what QEMU printed, and whatever on the serial port was no bell */
    size_t stray_bytes;
    struct polling polling;
    struct monitor monitor;
    int qemu_monitor; /* QEMU's end of it */
    pid_t qemu;
};

enum machine_news {
    MACHINE_QUIET,
    MACHINE_CALLS,
    MACHINE_ENDED,
};

/* It exits, after saying why, if this user cannot use KVM. */
void machine_require_kvm(void);

/* Makes all that QEMU needs, and its command line, to which the caller may add. */
void machine_prepare(struct machine *machine, const struct machine_settings *settings,
                     const char *kernel);

/* Starts QEMU. It returns false after saying why it could not. */
bool machine_start(struct machine *machine);

/* Reads what has come on `bells`, which must be readable. */
enum machine_news machine_listen(struct machine *machine);

/* While this is true a call may come with no bell, so do not sleep, and use machine_look. */
bool machine_is_polled(const struct machine *machine);

enum machine_news machine_look(struct machine *machine);

/* Lets the guest go on after MACHINE_CALLS. It first sees any bell that was rung before. */
void machine_reply(struct machine *machine);

/* For any bell but BELL_REPLY. */
void machine_ring(struct machine *machine, enum channel_bell bell);

/* Ends QEMU, and returns its status as waitpid gives it. The channel can still be read. */
int machine_stop(struct machine *machine);

/* Prints the log, each line as a message of the command's. It returns false if that is empty. */
bool machine_print_log(const struct machine *machine);

/*
 * Says why QEMU ended by itself, given its status from machine_stop. It returns true if QEMU
 * failed before the kernel had started, as it does for an option that it does not know.
 */
bool machine_explain_ending(const struct machine *machine, int status, bool has_kernel_started);

/* Says why QEMU no longer runs the guest, once the monitor has told that it does not. */
void machine_explain_pause(const struct machine *machine);

#endif
