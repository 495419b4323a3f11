/* What each signal does: `signal` and `sigaction` choose, and run_handler carries it out. */
#include <mi.h>
#include <reent.h>
#include <stdlib.h>
#include <vax.h>

#include "signals/signals.h"
#include "threads/locks.h"
#include "threads/thread.h"

static struct sigaction actions[NSIG];
static struct __lock lock;

static bool is_harmless(int number)
{
    return number == SIGCHLD || number == SIGCONT || number == SIGURG || number == SIGWINCH;
}

bool _remi_is_default(int number)
{
    return __atomic_load_n(&actions[number].sa_handler, __ATOMIC_RELAXED) == SIG_DFL;
}

/* The caller holds the lock. To the kernel, SIG_IGN is a handler for the host's signals alone. */
static void set_action(int number, struct sigaction action)
{
    actions[number] = action;
    bool is_taken = has_handler(&action) || (SIGNAL_BIT(number) & HOST_SIGNALS);
    if (number <= REMI_LAST_SIGNAL)
        remi_trap2(TRAP_NOTE_HANDLER, number, is_taken ? (uintptr_t)action.sa_handler : 0);
    if (action.sa_handler == SIG_IGN)
        while (_remi_take_pending(SIGNAL_BIT(number)))
            continue;
}

/* The program's memory is not touched with the lock held, since that could fault. */
static int exchange_action(int number, const struct sigaction *action, struct sigaction *old)
{
    if (!is_signal(number) || (action && !(SIGNAL_BIT(number) & BLOCKABLE_SIGNALS)))
        return fail(EINVAL);
    struct sigaction wanted = action ? *action : (struct sigaction){0};
    __retarget_lock_acquire(&lock);
    struct sigaction before = actions[number];
    if (action)
        set_action(number, wanted);
    __retarget_lock_release(&lock);
    if (old)
        *old = before;
    return 0;
}

WEAK int sigaction(int number, const struct sigaction *restrict action,
                   struct sigaction *restrict old)
{
    return exchange_action(number, action, old);
}

WEAK _sig_func_ptr signal(int number, _sig_func_ptr handler)
{
    struct sigaction old, action = {.sa_handler = handler, .sa_flags = SA_RESTART | __SA_BY_SIGNAL};
    if (handler != SIG_ERR && exchange_action(number, &action, &old) == 0)
        return old.sa_handler;
    errno = EINVAL;
    return SIG_ERR;
}

/* The action for one delivery. If it has any of these flags, the next gets the default. */
static struct sigaction use_action(int number, int resetting_flags)
{
    __retarget_lock_acquire(&lock);
    struct sigaction action = actions[number];
    if (has_handler(&action) && (action.sa_flags & resetting_flags))
        set_action(number, (struct sigaction){.sa_handler = SIG_DFL});
    __retarget_lock_release(&lock);
    return action;
}

struct delivery {
    struct sigaction action;
    siginfo_t *information;
    ucontext_t *context;
};

static void call_handler(void *argument)
{
    const struct delivery *delivery = argument;
    int number = delivery->information->si_signo;
    if (delivery->action.sa_flags & SA_SIGINFO)
        delivery->action.sa_sigaction(number, delivery->information, delivery->context);
    else
        delivery->action.sa_handler(number);
}

/* The mask that comes back may let another signal in. The callers see to that. */
static void run_handler(struct delivery *delivery)
{
    int flags = delivery->action.sa_flags;
    uint32_t own = flags & SA_NODEFER ? 0 : SIGNAL_BIT(delivery->information->si_signo);
    delivery->context->uc_sigmask = __remi_signals.blocked;
    __remi_signals.blocked |= (delivery->action.sa_mask | own) & BLOCKABLE_SIGNALS;
    __remi_signals.handlers_run++;
    __remi_signals.interruptions += !(flags & SA_RESTART);
    if (flags & SA_ONSTACK)
        _remi_call_on_other_stack(call_handler, delivery);
    else
        call_handler(delivery);
    __remi_signals.blocked = delivery->context->uc_sigmask & BLOCKABLE_SIGNALS;
}

/* ISO C has no masks, so a handler that `signal` set may leave by longjmp and be run again. */
MI_PROGRAM(__remi_unblock_signal)
{
    _remi_set_signal_mask(__remi_signals.blocked & ~SIGNAL_BIT(mi_integer_argument(1)));
}

bool _remi_take_signal(siginfo_t *information, ucontext_t *context, bool may_be_ignored)
{
    int number = information->si_signo;
    struct delivery delivery = {use_action(number, SA_RESETHAND), information, context};
    if (!has_handler(&delivery.action))
        return may_be_ignored && delivery.action.sa_handler == SIG_IGN;
    bool needs_exit = delivery.action.sa_flags & __SA_BY_SIGNAL;
    if (needs_exit)
        mi_set_exit(__remi_unblock_signal, number);
    run_handler(&delivery);
    if (needs_exit)
        mi_clriexit();
    return true;
}

void _remi_take_default_action(int number)
{
    if (is_harmless(number) || _remi_end_if_hosts(number))
        return;
    if (number == SIGABRT)
        remi_trap0(TRAP_ABORT);
    remi_trap1(TRAP_PROCESS_STOP, REMI_STATUS_KILLED + number);
}

/*
 * For raise and abort. False if the signal is left to its default action. As ISO C allows, a
 * handler that `signal` set serves for one of these only, and in return its signal is not blocked.
 */
static bool handle_at_once(int number)
{
    siginfo_t information = {
        .si_signo = number, .si_code = SI_USER, .si_pid = (pid_t)remi_trap0(TRAP_PROCESS_ID)};
    ucontext_t context = {0};
    struct delivery delivery = {use_action(number, SA_RESETHAND | __SA_BY_SIGNAL), &information,
                                &context};
    if (delivery.action.sa_flags & __SA_BY_SIGNAL)
        delivery.action.sa_flags |= SA_NODEFER;
    if (has_handler(&delivery.action)) {
        run_handler(&delivery);
        _remi_set_signal_mask(__remi_signals.blocked);
    }
    return delivery.action.sa_handler != SIG_DFL;
}

int _raise_r(REENT, int number)
{
    if (!is_signal(number))
        return number == 0 ? 0 : fail(EINVAL);
    if (is_blocked(number))
        __atomic_or_fetch(&__remi_self->pending_signals, SIGNAL_BIT(number), __ATOMIC_SEQ_CST);
    else if (!handle_at_once(number))
        _remi_take_default_action(number);
    return 0;
}

WEAK int raise(int number)
{
    return _raise_r(_REENT, number);
}

int _kill_r(struct _reent *reent, int process, int number)
{
    if (process != remi_trap0(TRAP_PROCESS_ID))
        return fail(EPERM);
    if (!is_signal(number) || !is_blocked(number))
        return _raise_r(reent, number);
    __atomic_or_fetch(&__remi_pending_signals, SIGNAL_BIT(number), __ATOMIC_SEQ_CST);
    remi_trap1(TRAP_ALERT, REMI_EVERY_THREAD);
    return 0;
}

/* A thread that has no ID yet looks at what is pending as it starts. */
WEAK int pthread_kill(pthread_t thread, int number)
{
    if (!is_signal(number))
        return number == 0 ? 0 : EINVAL;
    if (thread == __remi_self)
        return _raise_r(_REENT, number);
    __atomic_or_fetch(&thread->pending_signals, SIGNAL_BIT(number), __ATOMIC_SEQ_CST);
    uint32_t id = __atomic_load_n(&thread->id, __ATOMIC_SEQ_CST);
    if (id)
        remi_trap1(TRAP_ALERT, id);
    return 0;
}

/* User mode can write the table of actions, so an inner mode must not call through it. */
WEAK void abort(void)
{
    if (vax_mode() == VAX_USER)
        handle_at_once(SIGABRT);
    remi_trap0(TRAP_ABORT);
    for (;;)
        remi_trap1(TRAP_PROCESS_STOP, REMI_STATUS_FAILURE);
}
