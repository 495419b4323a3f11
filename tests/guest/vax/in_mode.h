/* Runs a test's function in any mode. It takes all four CHMx vectors, and needs --privileged. */
#ifndef TESTS_IN_MODE_H
#define TESTS_IN_MODE_H

#include "machine.h"

#define CALLING_SERVICE(MODE, name)                                      \
    VAX_SERVICE(MODE, name, PASS_ON)                                     \
    {                                                                    \
        ((void (*)(uintptr_t))frame->arguments[0])(frame->arguments[1]); \
        return 0;                                                        \
    }

CALLING_SERVICE(KERNEL, call_in_kernel)
CALLING_SERVICE(EXECUTIVE, call_in_executive)
CALLING_SERVICE(SUPERVISOR, call_in_supervisor)
CALLING_SERVICE(USER, call_in_user)

static inline void in_mode(int mode, void (*function)(uintptr_t), uintptr_t argument)
{
    if (mode == VAX_KERNEL)
        vax_chmk(0, function, argument);
    else if (mode == VAX_EXECUTIVE)
        vax_chme(0, function, argument);
    else if (mode == VAX_SUPERVISOR)
        vax_chms(0, function, argument);
    else
        vax_chmu(0, function, argument);
}

static inline void in_kernel(void (*function)(void))
{
    vax_chmk(0, function);
}

static inline void attempt_job(uintptr_t address)
{
    const uintptr_t *job = (const uintptr_t *)address;
    (void)attempt(job[0], job[1]);
}

/* As `attempt`. The exception is caught in that mode too, so it keeps its address and its PC. */
static inline unsigned attempt_in(int mode, void (*function)(uintptr_t), uintptr_t argument)
{
    uintptr_t job[] = {(uintptr_t)function, argument};
    in_mode(mode, attempt_job, (uintptr_t)job);
    return caught.id;
}

#endif
