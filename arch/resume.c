/* Going on after an exception: the same instruction again, or the one after it. */
#include "arch/private.h"

bool arch_can_resume(struct arch_context *context)
{
    if (context->stop < STOP_FAULT || context->length)
        return context->stop != STOP_STUCK;
    struct x86_instruction instruction;
    if (context->stop == STOP_STUCK || !x86_fetch(context, &instruction))
        return false;
    context->length = instruction.length;
    return true;
}

/* The instruction counts as done, so T owes it a trace fault. The exit sees to that for a trap. */
static void skip_instruction(struct arch_context *context)
{
    arch_jump(context, context->pc + context->length);
    if (context->flags & FLAG_TF)
        context->psl |= PSL_TP;
}

void arch_resume(struct arch_context *context)
{
    if (context->stop == STOP_FAULT) {
        skip_instruction(context);
    } else if (context->stop < STOP_GATE) {
        arch_set_result(context, 0);
    } else if (context->stop == STOP_QUOTIENT) {
        x86_complete_divide(context);
        skip_instruction(context);
    } else if (context->stop == STOP_INEXACT) {
        x86_begin_completion(context);
    } else if (context->stop == STOP_BREAKPOINT) {
        context->length = 0;
        skip_instruction(context);
    }
}

/* A failed check is C code, which has to evaluate its operands again by itself. */
void arch_retry(struct arch_context *context)
{
    if (context->stop == STOP_CHECK)
        arch_set_result(context, 1);
    else
        arch_jump(context, arch_instruction(context));
}
