/* The way out of the kernel, for whenever there is more to do than to load the registers. */
#include "base/host.h"
#include "vax/vax.h"

void vax_select_mode(unsigned mode)
{
    arch_select_mode(mode, this_cpu()->thread->roots[mode],
                     !(trace_classes & (TRACE_CALLS | TRACE_EXCEPTIONS)));
}

/* The faults that come before an instruction begins. False if there is none. */
static bool raise_early_fault(struct arch_context *context)
{
    if (context->psl & PSL_TP) {
        arch_set_psl(context, context->psl & ~PSL_TP);
        vax_exception((struct fault){.id = MI_TRACE, .vector = SCB_TRACE});
        return true;
    }
    /* IRET to a non-canonical address would fault in the kernel. */
    if (context->pc >= ARCH_PROGRAM_LIMIT) {
        arch_set_stop(context, STOP_STUCK);
        vax_processor_fault(ARCH_CANNOT_EXECUTE, context->pc);
        return true;
    }
    return false;
}

HOT void vax_leave(void)
{
    struct cpu *cpu = this_cpu();
    for (;;) {
        struct arch_context *context = cpu->context;
        vax_complete_instruction(context);
        if (!cpu->leaves_without_rei)
            vax_check_ast_level(context->psl);
        cpu->leaves_without_rei = false;

        if (cpu->pending && vax_take_interrupt())
            continue;
        if (!cpu->thread) {
            arch_wait_for_interrupt();
            continue;
        }
        vax_select_mode(PSL_MODE(context->psl));
        if (!raise_early_fault(context))
            return;
    }
}
