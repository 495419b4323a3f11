/* How a process ends. The kernel cancels the thread's invocations, and then enters `finish`. */
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <vax.h>

#include "newlib/versions.h"
#include "signals/signals.h"
#include "start/atexit.h"
#include "start/start.h"
#include "threads/locks.h"
#include "threads/thread.h"
#include "threads/wait.h"

/* The flags of a stream that newlib is still opening. A free one has none. */
#define STREAM_RESERVED 1

extern void (*const __remi_destructors[])(void);
extern void (*const __remi_destructors_end[])(void);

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

/* The streams that fflush(NULL) would visit. The list only grows, so it needs no lock. */
static void visit_open_streams(void (*visit)(FILE *))
{
    for (const struct _glue *block = NEWLIB_STREAMS; block; block = block->_next)
        for (FILE *stream = block->_iobs; stream < block->_iobs + block->_niobs; stream++)
            if (stream->_flags != 0 && stream->_flags != STREAM_RESERVED && stream->_file != -1)
                visit(stream);
}

static void flush_if_free(FILE *stream)
{
    if (ftrylockfile(stream) == 0) {
        (void)fflush(stream);
        funlockfile(stream);
    }
}

/* A thread that waits for input holds that stream's lock for as long as it likes. */
static void flush(FILE *stream)
{
    if (stream->_flags & __SWR)
        (void)fflush(stream);
    else
        flush_if_free(stream);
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

/* Each thread comes here once its exits have run. What they wrote is flushed at once, in case
 * another thread's never finish. */
static _Noreturn void end_by_signal(void)
{
    _remi_stop_signals();
    vax_enable_asts(false);
    visit_open_streams(flush_if_free);
    _remi_retire_thread();
    visit_open_streams(flush_if_free);
    _exit(REMI_STATUS_KILLED + __remi_ending_signal);
}

void __remi_finish(enum remi_ending ending, int status)
{
    if (ending == REMI_END_FAILURE) {
        visit_open_streams(flush_if_free);
        _exit(status);
    }
    _remi_release_locks_to(0);
    if (__remi_ending_signal)
        end_by_signal();
    if (ending == REMI_END_THREAD && !is_exiting) {
        _remi_end_thread(status);
        status = 0;
    }
    claim_exit();
    __call_exitprocs(status, NULL);
    run_destructors();
    __call_exitprocs(status, NULL);
    visit_open_streams(flush);
    _exit(status);
}
