/* Other programs, started so that they cannot outlive the command or read its input. */
#ifndef QEMU_HOST_CHILD_H
#define QEMU_HOST_CHILD_H

#include "qemu/host/words.h"

#include <stdbool.h>
#include <sys/types.h>

#define CHILD_KEPT_MAX 3

struct child_setup {
    int output;               /* becomes its standard output and error */
    bool shares_streams;      /* instead, it has all three of the command's, as gdb must */
    int kept[CHILD_KEPT_MAX]; /* descriptors that it inherits under their own numbers, or 0 */
    const char *preload;      /* its LD_PRELOAD, or null for the command's own */
    int orphan_signal;        /* what it gets if the command dies */
    bool has_own_group;       /* which the terminal's signals do not reach */
};

/* Starts a command found on PATH. It returns -1 and sets errno if that cannot be executed. */
pid_t child_start(const struct words *command, const struct child_setup *setup);

/* A descriptor that becomes readable when some child may have ended. Then ask child_has_ended. */
int child_watch(void);

/* It waits this long at most, and leaves the child's status for child_wait. */
bool child_has_ended(pid_t child, int milliseconds);

/* Waits for a child to end, and returns its status as waitpid gives it. */
int child_wait(pid_t child);

/* A file with no name, which goes away with the command however that ends. */
int child_scratch_file(const char *label);

/*
 * The path by which a child opens a descriptor that it has kept, for the caller to free. It holds
 * no process ID, since in a container /proc may number processes otherwise than the command does.
 */
char *child_path_of(int descriptor);

/* Connects two sockets, of which a child is to keep one. `purpose` is for the error message. */
void child_connect(int *one_end, int *other_end, const char *purpose);

#endif
