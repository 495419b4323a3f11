/* Beginning an invocation. Each kind checks that there is room, and only then changes anything. */
#ifndef MI_PUSH_H
#define MI_PUSH_H

#include "mi/state.h"

/* Handlers, exits and ASTs may go this far past the limit of CALLX. */
#define MI_DEPTH_MAX (REMI_INVOCATIONS_MAX + 1024)

/* Adds memory for more invocations. */
COLD bool mi_grow_stack(struct mi_thread *thread, enum urgency urgency);

/* For a program that asks for one more invocation. */
struct fault mi_room_to_call(void);

/* For the machine, which must be able to say that there is no room for the other kind. */
static inline bool mi_room_to_interrupt(struct mi_thread *thread)
{
    return likely(mi_newest() < thread->last_slot) || mi_grow_stack(thread, URGENT);
}

COLD uintptr_t mi_find_other_stack(unsigned mode, uintptr_t sp);

/*
 * Where code that the machine starts may have its stack, if all above `sp` is in use; or 0. It is
 * just below, unless the stack is nearly full or `sp` is garbage: then it is on the reserve.
 */
static inline uintptr_t mi_usable_stack(const struct mi_thread *thread, uint32_t psl, uintptr_t sp)
{
    uintptr_t used = thread->stacks[PSL_MODE(psl)].top - sp;
    if (likely(used <= stack_size(PSL_MODE(psl)) - STACK_GUARD_SIZE) || (psl & PSL_IS))
        return arch_stack_below(sp);
    return mi_find_other_stack(PSL_MODE(psl), sp);
}

/* The same for code that tidies up: it is on the reserve also when the stack could barely grow. */
uintptr_t mi_dependable_stack(uint32_t psl, uintptr_t sp);

/* What all invocations have. The caller has made room, and goes on to fill in the registers. */
static inline struct mi_invocation *mi_link(struct mi_activation *activation,
                                            enum mi_mechanism mechanism, uint32_t psl,
                                            uintptr_t stack_top)
{
    struct cpu *cpu = this_cpu();
    struct mi_invocation *invocation = mi_newest() + 1;
    invocation->context.psl = psl;
    invocation->activation = activation;
    invocation->mark = ++cpu->mark_counter;
    invocation->stack_top = stack_top;
    invocation->traits = mechanism;
    activation->invocation_count++;
    cpu->context = &invocation->context;
    return invocation;
}

/* The same for any PSL, be it that of another mode or stack. */
struct mi_invocation *mi_push(struct mi_activation *activation, enum mi_mechanism mechanism,
                              uint32_t psl, uintptr_t stack_top);

/* The same, set to run the program's function. */
struct mi_invocation *mi_push_program(struct mi_activation *activation, enum mi_mechanism mechanism,
                                      uint32_t psl, uintptr_t stack_top);

/* What a call does, in the mode and on the stack of the newest invocation. */
struct mi_invocation *mi_push_callee(struct mi_activation *activation, enum mi_mechanism mechanism);

/* The PSL for code of this mode that interrupts the newest invocation, which is not inner to it. */
static inline uint32_t mi_interrupting_psl(unsigned mode)
{
    if (mode == VAX_USER)
        return PSL_MAKE(VAX_USER, VAX_USER, 0);
    uint32_t psl = mi_newest()->context.psl;
    return likely(PSL_MODE(psl) == mode) ? psl & PSL_SURROUNDINGS
                                         : PSL_MAKE(mode, PSL_MODE(psl), 0);
}

/* Puts the floating-point state aside for the newest invocation, just pushed, and cleans it. */
void mi_put_fpu_aside(struct arch_fpu *place);

#endif
