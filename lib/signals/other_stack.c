/* sigaltstack: a stack of the program's own, for the handlers that have SA_ONSTACK. */
#include "signals/signals.h"

/* In call_on_stack.S. */
void _remi_call_on_stack(void *argument, void (*function)(void *), void *top);

static bool is_on_other_stack(void)
{
    uintptr_t here = (uintptr_t)__builtin_frame_address(0);
    return here - (uintptr_t)__remi_signals.other_stack.ss_sp < __remi_signals.other_stack.ss_size;
}

void _remi_call_on_other_stack(void (*function)(void *), void *argument)
{
    stack_t stack = __remi_signals.other_stack;
    if (stack.ss_size == 0 || is_on_other_stack())
        function(argument);
    else
        _remi_call_on_stack(argument, function, (char *)stack.ss_sp + stack.ss_size);
}

static int check_stack(const stack_t *stack)
{
    if (is_on_other_stack())
        return EPERM;
    if (stack->ss_flags != 0)
        return stack->ss_flags == SS_DISABLE ? 0 : EINVAL;
    return stack->ss_size < MINSIGSTKSZ ? ENOMEM : 0;
}

WEAK int sigaltstack(const stack_t *restrict stack, stack_t *restrict old)
{
    int error = stack ? check_stack(stack) : 0;
    if (error)
        return fail(error);
    stack_t before = __remi_signals.other_stack;
    before.ss_flags = before.ss_size == 0 ? SS_DISABLE : is_on_other_stack() ? SS_ONSTACK : 0;
    if (stack) {
        __remi_signals.other_stack.ss_size = 0; /* a handler must never see half of each */
        __remi_signals.other_stack.ss_sp = stack->ss_flags ? NULL : stack->ss_sp;
        __remi_signals.other_stack.ss_size = stack->ss_flags ? 0 : stack->ss_size;
    }
    if (old)
        *old = before;
    return 0;
}
