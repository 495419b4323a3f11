/* One run of a program, from its command line to its exit status. */
#ifndef TOOLS_RUN_H
#define TOOLS_RUN_H

#include "options.h"

#include <sys/types.h>

/*
 * A debugger is a child that lives beside the guest, and Ctrl-C is left to it. If it ends first,
 * so does the run, with the debugger's status. Otherwise the run waits for it.
 */
struct run_debugger {
    const char *const *qemu_arguments; /* ended by a null */
    /*
     * Called once QEMU has been started, with the program's open file. It returns the child, or -1
     * after saying why there is none. In a dry run it is to print its command.
     */
    pid_t (*start)(void *context, const char *kernel, int program);
    /* Called once QEMU has ended. `status` is the run's, or -1 if the guest gave none. */
    void (*finish)(void *context, int status);
    void *context;
};

/*
 * Returns the exit status; `debugger` may be null. It exits if the program cannot be built. After a
 * fatal signal it returns too, so that the caller can tidy up before main passes the signal on.
 */
int run_program(const struct options *options, const struct run_debugger *debugger);

/* `remi run` or `remi exec`, as argv[0] says. */
int run_command(int argc, char **argv);

#endif
