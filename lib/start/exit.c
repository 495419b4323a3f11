/* How a process ends. The kernel cancels the thread's invocations, and then enters `finish`. */
#include <reent.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "start/atexit.h"
#include "start/start.h"
#include "threads/locks.h"
#include "threads/thread.h"
#include "threads/wait.h"

extern void (*const __remi_destructors[])(void);
extern void (*const __remi_destructors_end[])(void);

/* newlib's walk over every open stream. */
int _fwalk(struct _reent *reent, int (*visit)(FILE *));

static __thread bool is_exiting;

void _exit(int status)
{
    for (;;)
        remi_trap1(TRAP_PROCESS_STOP, status);
}

void exit(int status)
{
    remi_trap2(TRAP_END, REMI_END_EXIT, status);
    _exit(status);
}

static int flush_if_free(FILE *stream)
{
    if (ftrylockfile(stream) == 0) {
        (void)fflush(stream);
        funlockfile(stream);
    }
    return 0;
}

/* A thread that waits for input holds that stream's lock for as long as it likes. */
static int flush(FILE *stream)
{
    return stream->_flags & __SWR ? fflush(stream) : flush_if_free(stream);
}

/* One thread runs the exit functions. Any other that calls exit waits here for the end. */
static void claim_exit(void)
{
    static bool is_claimed;
    if (!is_exiting && __atomic_exchange_n(&is_claimed, true, __ATOMIC_ACQ_REL))
        for (;;)
            wait_on(NULL, 0, NO_DEADLINE);
    is_exiting = true;
}

/* Each is struck off before it runs, so one that calls exit is not run again. */
static void run_destructors(void)
{
    static size_t done;
    while (__remi_destructors_end - done != __remi_destructors)
        (*(__remi_destructors_end - ++done))();
}

void __remi_finish(enum remi_ending ending, int status)
{
    if (ending == REMI_END_FAILURE) {
        _fwalk(_GLOBAL_REENT, flush_if_free);
        _exit(status);
    }
    _remi_release_locks_to(0);
    if (ending == REMI_END_THREAD && !is_exiting) {
        _remi_end_thread(status);
        status = 0;
    }
    claim_exit();
    __call_exitprocs(status, NULL);
    run_destructors();
    __call_exitprocs(status, NULL);
    _fwalk(_GLOBAL_REENT, flush);
    _exit(status);
}
