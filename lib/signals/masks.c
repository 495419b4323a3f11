/* Sets of signals, and each thread's mask. */
#include "signals/signals.h"

WEAK int sigemptyset(sigset_t *set)
{
    *set = 0;
    return 0;
}

WEAK int sigfillset(sigset_t *set)
{
    *set = ALL_SIGNALS;
    return 0;
}

WEAK int sigaddset(sigset_t *set, int number)
{
    if (!is_signal(number))
        return fail(EINVAL);
    *set |= SIGNAL_BIT(number);
    return 0;
}

WEAK int sigdelset(sigset_t *set, int number)
{
    if (!is_signal(number))
        return fail(EINVAL);
    *set &= ~(sigset_t)SIGNAL_BIT(number);
    return 0;
}

WEAK int sigismember(const sigset_t *set, int number)
{
    return is_signal(number) ? (*set & SIGNAL_BIT(number)) != 0 : fail(EINVAL);
}

/* The two sets may be one, whatever the prototypes say. */
static int change_mask(int how, const sigset_t *set, sigset_t *old)
{
    uint32_t before = __remi_signals.blocked, given = set ? (uint32_t)*set : 0;
    if (set && how != SIG_BLOCK && how != SIG_UNBLOCK && how != SIG_SETMASK)
        return EINVAL;
    if (old)
        *old = before;
    if (set)
        _remi_set_signal_mask(how == SIG_BLOCK     ? before | given
                              : how == SIG_UNBLOCK ? before & ~given
                                                   : given);
    return 0;
}

WEAK int pthread_sigmask(int how, const sigset_t *restrict set, sigset_t *restrict old)
{
    return change_mask(how, set, old);
}

WEAK int sigprocmask(int how, const sigset_t *restrict set, sigset_t *restrict old)
{
    return (int)checked(-change_mask(how, set, old));
}

WEAK int sigpending(sigset_t *set)
{
    *set = _remi_pending_signals() & __remi_signals.blocked;
    return 0;
}
