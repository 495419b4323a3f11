/* Operands and limits of the kernel's services. */
#ifndef REMI_SERVICES_H
#define REMI_SERVICES_H

#include <remi/exceptions.h>
#include <stdint.h>

/* X(name, value): errors, numbered as newlib numbers them. */
/* clang-format off */
#define REMI_ERRORS(X) \
    X(EPERM, 1) X(ENOENT, 2) X(ESRCH, 3) X(EINTR, 4) X(EIO, 5) X(ENXIO, 6) X(E2BIG, 7) \
    X(ENOEXEC, 8) X(EBADF, 9) X(ECHILD, 10) X(EAGAIN, 11) X(ENOMEM, 12) X(EACCES, 13) \
    X(EFAULT, 14) X(EBUSY, 16) X(EEXIST, 17) X(EXDEV, 18) X(ENODEV, 19) X(ENOTDIR, 20) \
    X(EISDIR, 21) X(EINVAL, 22) X(ENFILE, 23) X(EMFILE, 24) X(ENOTTY, 25) X(ETXTBSY, 26) \
    X(EFBIG, 27) X(ENOSPC, 28) X(ESPIPE, 29) X(EROFS, 30) X(EMLINK, 31) X(EPIPE, 32) \
    X(ERANGE, 34) X(EDEADLK, 45) X(ENOLCK, 46) X(ENOSYS, 88) X(ENOTEMPTY, 90) \
    X(ENAMETOOLONG, 91) X(ELOOP, 92) X(EOPNOTSUPP, 95) X(ETIMEDOUT, 116) X(EDQUOT, 132) \
    X(EOVERFLOW, 139)
/* clang-format on */

#define REMI_ERROR_ENUMERATOR(name, value) REMI_##name = (value),
enum remi_error {
    REMI_ERRORS(REMI_ERROR_ENUMERATOR)
};

#define REMI_INVOCATIONS_MAX 32767 /* by CALLX; handlers and exits may go a little deeper */
#define REMI_NESTED_HANDLERS_MAX 128
#define REMI_THREADS_MAX 4096 /* in all processes together */
#define REMI_PROCESSES_MAX 256
#define REMI_ASTS_MAX 4096     /* queued ASTs and timers of one thread */
#define REMI_MONITORS_MAX 1024 /* event monitors of one process */
#define REMI_CANCEL_HANDLERS_MAX 255
#define REMI_BRANCH_FRAMES_MAX \
    255 /* C frames of one invocation that have passed one branch point */
#define REMI_USER_STACK_SIZE (32UL << 20) /* 1 KiB for each invocation of the deepest stack */
#define REMI_STRINGS_MAX 262144           /* bytes of arguments and environment together */

/* The addresses that TRAP_MAP gives out, far above the stacks. Its pages are all user mode's. */
#define REMI_MAPPINGS_START 0x200000000000UL
#define REMI_MAPPINGS_SIZE (16UL << 30)

#define REMI_STATUS_KILLED 128  /* and the number of the signal */
#define REMI_STATUS_FAILURE 134 /* an unhandled exception, or abort */

enum remi_clock {
    REMI_CLOCK_MONOTONIC = 0, /* since boot */
    REMI_CLOCK_WALL = 1,      /* since 1970 */
};

enum remi_ending {
    REMI_END_EXIT = 0,    /* go on as exit does */
    REMI_END_THREAD = 1,  /* go on as thrd_exit does */
    REMI_END_FAILURE = 2, /* flush what can be flushed without waiting, and stop the process */
};

/*
 * How the kernel knows that a thread is inside the C library. While `held` is nonzero, the kernel
 * keeps user-mode ASTs back and sets `ast_waiting`; the library answers with TRAP_LOCKS_RELEASED
 * once `held` is 0. When code that faulted with locks held is abandoned, the kernel runs the
 * image's `release_locks`.
 */
struct remi_lock_state {
    uint32_t held;
    uint32_t ast_waiting;
};

/*
 * C's signals. Actions and masks are the library's. The kernel only invokes its two programs:
 *
 *     an exception that nothing takes, if its    the program for exceptions, as an external
 *     signal has a handler                       handler: (signal, enum remi_going_on)
 *     the host's signal, the alarm, TRAP_ALERT   the program for alerts, as a special AST
 *
 * These are the ones that the kernel knows, numbered as newlib and Linux both number them.
 */
/* clang-format off */
#define REMI_SIGNALS(X) \
    X(SIGINT, 2) X(SIGILL, 4) X(SIGTRAP, 5) X(SIGFPE, 8) X(SIGSEGV, 11) X(SIGALRM, 14) X(SIGTERM, 15)
/* clang-format on */

#define REMI_SIGNAL_ENUMERATOR(name, value) REMI_##name = (value),
enum remi_signal {
    REMI_SIGNALS(REMI_SIGNAL_ENUMERATOR)
};

#define REMI_LAST_SIGNAL REMI_SIGTERM
#define REMI_EVERY_THREAD 0

/* The signal that stands for an exception, or 0. */
static inline int remi_signal_for(unsigned id)
{
    switch (MI_CLASS(id)) {
    case MI_CLASS(MI_ZERO_DIVIDE):
        return REMI_SIGFPE;
    case MI_CLASS(MI_SPACE_ADDRESSING):
    case MI_CLASS(MI_POINTER_DOES_NOT_EXIST):
    case MI_CLASS(MI_PROTECTION):
        return REMI_SIGSEGV;
    case MI_CLASS(MI_PRIVILEGED_INSTRUCTION):
        return id == MI_TRACE || id == MI_BREAKPOINT ? REMI_SIGTRAP : REMI_SIGILL;
    default:
        return id == MI_STACK_OVERFLOW ? REMI_SIGSEGV : 0;
    }
}

/* What is to happen if the handler of that signal returns. */
enum remi_going_on {
    REMI_GO_ON_BY_RETRY = 0,
    REMI_GO_ON_BY_RESUME = 1, /* it was signalled, or it came too late to retry */
    REMI_CANNOT_GO_ON = 2,    /* the interrupted invocation is in a protected group */
};

/* The host ends a run whose program has not said, within two seconds, that it takes a signal. */
enum remi_signal_answer {
    REMI_SIGNAL_TAKEN = 0,    /* it is handled, ignored or blocked */
    REMI_SIGNAL_ENDS_RUN = 1, /* the other processes then get it too */
};

struct remi_process_request {
    const char *path; /* null for the caller's own image */
    uint64_t path_size;
    const char *strings; /* as for the entry point; see image.h */
    uint64_t strings_size;
    uint64_t argument_count;
    uint64_t quota; /* bytes; 0 for the caller's own quota */
};

enum remi_end_cause {
    REMI_EXITED = 0,
    REMI_UNHANDLED = 1,
    REMI_ABORTED = 2,
};

struct remi_process_end {
    int32_t status;
    uint16_t cause;     /* enum remi_end_cause */
    uint16_t exception; /* the ID, for REMI_UNHANDLED */
};

struct remi_statistics {
    uint64_t total_pages;
    uint64_t free_pages;
    uint64_t kernel_objects;
    uint64_t kernel_object_bytes;
    uint64_t process_pages; /* what counts against the caller's quota */
    uint64_t threads;
    uint64_t processes;
    uint64_t ticks_per_second; /* of rdtsc */
};

struct vax_ast_request {
    void (*program)(void);
    uintptr_t argument;
    uint32_t mode;     /* the less privileged of this and the caller's is used */
    uint32_t thread;   /* of this process; 0 for the caller */
    uint64_t delay;    /* nanoseconds; 0 queues it now */
    uint64_t interval; /* if nonzero, it is queued again this long after each run has ended */
};

#endif
