/* The guest machine: QEMU, the memory that the command shares with it, and the line for bells. */
#ifndef QEMU_MACHINE_H
#define QEMU_MACHINE_H

#include "options.h"
#include "qemu/monitor.h"

#include <remi/channel.h>
#include <sys/types.h>

struct machine {
    struct words command;
    struct channel *channel;
    int memory;
    int bells, guest_bells; /* the two ends of the first serial port */
    int log;                /* what QEMU printed, and whatever on the serial port was no bell */
    size_t stray_bytes;
    struct monitor monitor;
    int qemu_monitor; /* QEMU's end of it */
    pid_t qemu;
};

enum machine_news {
    MACHINE_QUIET,
    MACHINE_CALLS,
    MACHINE_ENDED,
};

/* Makes all that QEMU needs, and its command line, to which the caller may add. */
void machine_prepare(struct machine *machine, const struct options *options, const char *kernel);

/* Starts QEMU. It returns false after saying why it could not. */
bool machine_start(struct machine *machine);

/* Reads what has come on `bells`, which must be readable. */
enum machine_news machine_listen(struct machine *machine);

void machine_ring(struct machine *machine, enum channel_bell bell);

/* Ends QEMU, and returns its status as waitpid gives it. The channel can still be read. */
int machine_stop(struct machine *machine);

/* Prints the log, each line as a message of the command's. It returns false if that is empty. */
bool machine_print_log(const struct machine *machine);

#endif
