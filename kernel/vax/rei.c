/* REI: which PSL may follow which, and what else a return does. */
#include "vax/vax.h"

/*
 * The modes are numbered from 0, the kernel, so a smaller one is more privileged. In short, REI may
 * never gain anything: not a mode, nor the interrupt stack (IS), nor an IPL, nor a "previous mode",
 * which is the caller's as a service sees it. And the new PSL must be one that can exist: only
 * kernel mode has IS or an IPL, and only user mode has CM, 32-bit code, which has no use for the
 * VAX's other bits.
 */
enum mi_reason vax_rei_refusal(uint32_t current, uint32_t popped)
{
    unsigned mode = PSL_MODE(popped), ipl = PSL_IPL(popped);
    if (mode < PSL_MODE(current))
        return REI_MORE_PRIVILEGED;
    if ((popped & PSL_IS) && !(current & PSL_IS))
        return REI_ONTO_INTERRUPT_STACK;
    if ((popped & PSL_IS) && mode != VAX_KERNEL)
        return REI_IS_OUTSIDE_KERNEL;
    if ((popped & PSL_IS) && ipl == 0)
        return REI_IS_AT_IPL_ZERO;
    if (ipl > 0 && mode != VAX_KERNEL)
        return REI_IPL_OUTSIDE_KERNEL;
    if (PSL_PREVIOUS(popped) < mode)
        return REI_PREVIOUS_MODE;
    if (ipl > PSL_IPL(current))
        return REI_RAISES_IPL;
    if (popped & PSL_MUST_BE_ZERO)
        return REI_MUST_BE_ZERO;
    if ((popped & PSL_CM) && (popped & (PSL_FPD | PSL_IS | PSL_DV | PSL_FU | PSL_IV)))
        return REI_CM_WITH_FLAGS;
    if ((popped & PSL_CM) && mode != VAX_USER)
        return REI_CM_OUTSIDE_USER;
    return MI_REASON_NONE;
}

uintptr_t vax_sp_after_rei(const struct arch_context *context, struct vax_return popped)
{
    return arch_sp(context) + sizeof popped +
           (popped.psl_slot & PSL_SLOT_RED_ZONE ? ARCH_RED_ZONE : 0);
}

void vax_complete_rei(struct arch_context *context, struct vax_return popped)
{
    vax_complete_instruction(context);
    *vax_saved_sp(context->psl) = vax_sp_after_rei(context, popped);
    arch_load_psl_slot(context, popped.psl_slot | (context->psl & PSL_TP));
    arch_jump(context, popped.pc);
    arch_set_sp(context, *vax_saved_sp(context->psl));
    arch_request_attention(); /* the rest of REI is the way out: see leave.c */
}

void vax_complete_instruction(struct arch_context *context)
{
    if (arch_is_at_call(context) && arch_is_stepping(context))
        arch_set_psl(context, context->psl | PSL_TP);
    arch_set_stop(context, STOP_BETWEEN);
}

void vax_check_ast_level(uint32_t psl)
{
    struct cpu *cpu = this_cpu();
    if (cpu->thread && !(psl & PSL_IS) && PSL_MODE(psl) >= cpu->thread->ast_level)
        cpu->pending |= 1U << VAX_IPL_AST;
}
