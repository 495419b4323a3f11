/* CALLX and XCTL. The argument list and the return list stay in the caller's saved registers. */
#include "mi/cancel.h"
#include "mi/instructions/instructions.h"
#include "mi/operands.h"
#include "mi/push.h"

static ALWAYS_INLINE struct fault call(uintptr_t program, enum mi_mechanism mechanism)
{
    struct mi_activation *activation;
    TRY(mi_program_operand(program, &activation));
    TRY(mi_room_to_call());
    mi_push_callee(activation, mechanism);
    return NO_FAULT;
}

struct fault mi_callx(uintptr_t program)
{
    return call(program, MI_BY_CALLX);
}

/* All that the above comes to when the program is in its home slot and there is room. */
ARCH_KEEPS_REGISTERS struct arch_call mi_callx_shortcut(uintptr_t program)
{
    const struct mi_thread *thread = mi_thread();
    const struct mi_invocation *caller = mi_newest();
    struct mi_activation *activation = mi_home_slot(&thread->activations, program);
    if (unlikely(activation->user_entry != program || caller >= thread->call_limit))
        return (struct arch_call){0, 0};
    uintptr_t sp = arch_stack_below(arch_sp(&caller->context));
    mi_link(activation, MI_BY_CALLX, caller->context.psl, sp);
    return (struct arch_call){program, sp};
}

/* RTX-4 needs nothing more: it returns to the base entry, whose code ends the thread or process. */
struct fault mi_first_program(uintptr_t program)
{
    const struct arch_context *base = &mi_newest()->context;
    if (mi_newest()->mechanism != MI_BY_BASE)
        return FAULT(MI_EXCEPTION_STATE_INVALID);
    TRY(call(program, MI_BY_FIRST));
    struct arch_context *first = &mi_newest()->context;
    first->pc = current_thread()->process->stubs.enter_first;
    arch_set_arguments(first, arch_operand(base, 1), arch_operand(base, 2), arch_operand(base, 3),
                       arch_operand(base, 4));
    return NO_FAULT;
}

static void take_over(struct mi_transfer *transfer)
{
    struct mi_invocation *invocation = mi_push_callee(transfer->activation, MI_BY_XCTL);
    invocation->arguments = transfer->arguments;
    invocation->has_belongings = true;
}

/* The issuer ends as if by RTX. One that the machine started cannot pass its duty on. */
struct fault mi_xctl(uintptr_t program, uintptr_t arguments)
{
    struct mi_invocation *issuer = mi_newest();
    struct mi_transfer transfer = {.destination = issuer - 1, .arrive = take_over};
    if (!mi_was_called(issuer))
        return FAULT(MI_RETURN_INVALID);
    TRY(mi_program_operand(program, &transfer.activation));
    TRY(mi_copy_arguments(arguments, &transfer.arguments));
    mi_mark_returning(issuer, 0);
    mi_transfer(&transfer);
    return NO_FAULT;
}
