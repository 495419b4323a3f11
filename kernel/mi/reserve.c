/*
 * Finds a place for a handler's or a cleanup's C frames when just below the interrupted code's will
 * not do. Each stack has a reserve for that (see core/stacks.h), so even a stack overflow can be
 * handled.
 */
#include "mi/exception.h"

static uintptr_t lower_if_on_reserve(const struct stack *stack, uintptr_t lowest,
                                     const struct arch_context *context)
{
    return arch_sp(context) >= stack->reserve_limit ? smaller(lowest, arch_sp(context)) : lowest;
}

/* Older handlers may be on the reserve, even though the newest invocation is not. */
static uintptr_t lowest_on_reserve(const struct stack *stack)
{
    uintptr_t lowest = stack->reserve_top;
    for (const struct mi_invocation *at = mi_thread()->base; at <= mi_newest(); at++) {
        lowest = lower_if_on_reserve(stack, lowest, &at->context);
        for (const struct mi_exception *handled = at->internal; handled; handled = handled->outer)
            lowest = lower_if_on_reserve(stack, lowest, &handled->interrupted);
    }
    return lowest;
}

uintptr_t mi_find_other_stack(unsigned mode, uintptr_t sp)
{
    const struct stack *stack = &mi_thread()->stacks[mode];
    bool is_on_own_stack = sp >= stack->reserve_limit - STACK_GUARD_SIZE && sp <= stack->top;
    if (is_on_own_stack)
        sp = smaller(sp, stack->reserve_top);
    else if (space_probe(current_space(), mode, arch_stack_below(sp) - PAGE_SIZE, PAGE_SIZE,
                         MI_ACCESS_WRITE))
        return arch_stack_below(sp); /* a stack of the program's own making */
    else
        sp = lowest_on_reserve(stack);
    return sp >= stack->reserve_limit + PAGE_SIZE ? arch_stack_below(sp) : 0;
}

/*
 * As mi_usable_stack, for code that tidies up: it is on the reserve also when the stack could
 * barely grow.
 */
uintptr_t mi_dependable_stack(uint32_t psl, uintptr_t sp)
{
    const struct stack *stack = &mi_thread()->stacks[PSL_MODE(psl)];
    if (sp <= stack->top && !space_has_room(current_space(), STACK_RESERVE_SIZE / PAGE_SIZE))
        sp = smaller(sp, stack->limit);
    return mi_usable_stack(mi_thread(), psl, sp);
}
