/* C's signals. Only raise and abort send them: a fault is an MI exception. */
#include <reent.h>
#include <signal.h>
#include <stdlib.h>
#include <unistd.h>
#include <vax.h>

#include "system/system.h"

/* As a shell reports a process that a signal ended. */
#define KILLED_STATUS 128

static _sig_func_ptr handlers[NSIG];

WEAK _sig_func_ptr signal(int number, _sig_func_ptr handler)
{
    if (number > 0 && number < NSIG && number != SIGKILL && handler != SIG_ERR)
        return __atomic_exchange_n(&handlers[number], handler, __ATOMIC_ACQ_REL);
    errno = EINVAL;
    return SIG_ERR;
}

/* False if the signal is left to its default action. */
static bool handle(int number)
{
    _sig_func_ptr handler = __atomic_load_n(&handlers[number], __ATOMIC_ACQUIRE);
    if (handler != SIG_DFL && handler != SIG_IGN) {
        __atomic_store_n(&handlers[number], SIG_DFL, __ATOMIC_RELEASE);
        handler(number);
    }
    return handler != SIG_DFL;
}

static bool is_harmless(int number)
{
    return number == 0 || number == SIGCHLD || number == SIGCONT || number == SIGURG ||
           number == SIGWINCH;
}

int _raise_r(REENT, int number)
{
    if (number < 0 || number >= NSIG)
        return fail(EINVAL);
    if (handle(number) || is_harmless(number))
        return 0;
    if (number == SIGABRT)
        remi_trap0(TRAP_ABORT);
    _exit(KILLED_STATUS + number);
}

WEAK int raise(int number)
{
    return _raise_r(_REENT, number);
}

int _kill_r(struct _reent *reent, int process, int number)
{
    return process == remi_trap0(TRAP_PROCESS_ID) ? _raise_r(reent, number) : fail(EPERM);
}

/* User mode can write the table of handlers, so an inner mode must not call through it. */
WEAK void abort(void)
{
    if (vax_mode() == VAX_USER)
        handle(SIGABRT);
    remi_trap0(TRAP_ABORT);
    _exit(REMI_STATUS_FAILURE);
}
