#include "mi/push.h"
#include "base/trace.h"
#include "core/access.h"
#include "mi/exception.h"

_Static_assert((MI_DEPTH_MAX + 1) * sizeof(struct mi_invocation) + PAGE_SIZE <= THREAD_AREA_SIZE,
               "area");

bool mi_grow_stack(struct mi_thread *thread, enum urgency urgency)
{
    size_t had = (size_t)(thread->thread.area_end - thread->thread.area) / sizeof *thread->base;
    if (had > MI_DEPTH_MAX || !thread_grow_area(&thread->thread, urgency))
        return false;
    size_t has = (size_t)(thread->thread.area_end - thread->thread.area) / sizeof *thread->base;
    for (size_t depth = had; depth < has; depth++)
        thread->base[depth].context.depth = (uint16_t)depth;
    thread->last_slot = &thread->base[has - 1];
    thread->call_limit = &thread->base[smaller(has - 1, REMI_INVOCATIONS_MAX)];
    return true;
}

ALWAYS_INLINE struct fault mi_room_to_call(void)
{
    struct mi_thread *thread = mi_thread();
    if (likely(mi_newest() < thread->call_limit))
        return NO_FAULT;
    if (mi_depth(mi_newest()) >= REMI_INVOCATIONS_MAX)
        return FAULT_FOR(MI_MACHINE_STORAGE, MI_REASON_TOO_DEEP);
    return mi_grow_stack(thread, ORDINARY) ? NO_FAULT : OUT_OF_MEMORY;
}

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

uintptr_t mi_dependable_stack(uint32_t psl, uintptr_t sp)
{
    const struct stack *stack = &mi_thread()->stacks[PSL_MODE(psl)];
    if (sp <= stack->top && !space_has_room(current_space(), STACK_RESERVE_SIZE / PAGE_SIZE))
        sp = smaller(sp, stack->limit);
    return mi_usable_stack(mi_thread(), psl, sp);
}

static COLD void enter_other_surroundings(struct mi_invocation *invocation)
{
    const struct arch_context *older = &invocation[-1].context;
    uint32_t psl = invocation->context.psl;
    mi_thread()->inner_invocations += PSL_MODE(psl) != VAX_USER;
    if (vax_same_stack(older->psl, psl))
        return;
    *vax_saved_sp(older->psl) = arch_sp(older);
    invocation->saved_sp = *vax_saved_sp(psl);
    invocation->changed_stack = true;
    arch_request_attention();
}

ALWAYS_INLINE struct mi_invocation *mi_push(struct mi_activation *activation,
                                            enum mi_mechanism mechanism, uint32_t psl,
                                            uintptr_t stack_top)
{
    /* A handler's entry has an event of its own. */
    if (mechanism != MI_BY_HANDLER && mechanism != MI_BY_PDEH)
        trace(mi_call, activation->entry,
              mechanism == MI_BY_CALLX && mi_is_bound(activation) ? MI_BY_BOUND_CALL : mechanism);
    bool stays_in_user_mode = PSL_MODE(psl) == VAX_USER && mechanism != MI_BY_REI;
    struct mi_invocation *invocation = mi_link(activation, mechanism, psl, stack_top);
    if (unlikely(!stays_in_user_mode))
        enter_other_surroundings(invocation);
    return invocation;
}

ALWAYS_INLINE struct mi_invocation *mi_push_program(struct mi_activation *activation,
                                                    enum mi_mechanism mechanism, uint32_t psl,
                                                    uintptr_t stack_top)
{
    struct mi_invocation *invocation = mi_push(activation, mechanism, psl, stack_top);
    arch_start(&invocation->context, this_cpu()->enter_stub, stack_top, activation->entry);
    return invocation;
}

ALWAYS_INLINE struct mi_invocation *mi_push_callee(struct mi_activation *activation,
                                                   enum mi_mechanism mechanism)
{
    const struct arch_context *caller = &mi_newest()->context;
    return mi_push_program(activation, mechanism, caller->psl, arch_stack_below(arch_sp(caller)));
}

/* Code of the same mode inherits the rounding mode and the masks. Another mode trusts neither. */
void mi_put_fpu_aside(struct arch_fpu *place)
{
    mi_newest()->fpu = place;
    arch_set_fpu_aside(place);
    if (mi_newest()->changed_stack)
        arch_reset_fpu();
}
