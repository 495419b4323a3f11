/*
 * Sleeping and reading, as signals see them. fgets waits for input with its stream's lock held, and
 * Ctrl-C must not wait as long, so handlers run during such a wait. They may then cut it short.
 */
#include <vax.h>

#include "signals/signals.h"
#include "threads/locks.h"

void _remi_begin_wait(void)
{
    __remi_signals.locks_in_wait = __remi_held_locks.state.held;
    if (__remi_signals.has_put_off)
        alert_self();
}

void _remi_end_wait(void)
{
    __remi_signals.locks_in_wait = 0;
}

static uint32_t count_of(enum interruption which)
{
    if (which == BY_NO_HANDLER)
        return 0;
    return which == BY_ANY_HANDLER ? __remi_signals.handlers_run : __remi_signals.interruptions;
}

/* An inner mode runs no handlers, and must leave the thread's data alone. */
long _remi_wait_in_trap(enum interruption which, long number, uintptr_t a, uintptr_t b, uintptr_t c)
{
    bool is_user = vax_mode() == VAX_USER;
    if (!is_user)
        which = BY_NO_HANDLER;
    uint32_t before = count_of(which);
    long result;
    if (is_user)
        _remi_begin_wait();
    do
        result = remi_trap3(number, a, b, c);
    while (result == -EINTR && count_of(which) == before);
    if (is_user)
        _remi_end_wait();
    return result;
}
