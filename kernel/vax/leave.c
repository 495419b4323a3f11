#include "vax/leave.h"
#include "base/trace.h"
#include "vax/interrupts.h"
#include "vax/rei.h"
#include "vax/scb.h"

static void select_mode(const struct cpu *cpu)
{
    unsigned mode = PSL_MODE(cpu->context->psl);
    arch_select_mode(mode, cpu->thread->roots[mode],
                     !(trace_classes & (TRACE_CALLS | TRACE_EXCEPTIONS)));
}

/* The faults that come before an instruction begins. False if there is none. */
static bool raise_early_fault(struct arch_context *context)
{
    if (context->psl & PSL_TP) {
        context->psl &= ~PSL_TP;
        vax_exception((struct fault){.id = MI_TRACE, .vector = SCB_TRACE});
        return true;
    }
    /* IRET to a non-canonical address would fault in the kernel. */
    if (context->pc >= ARCH_PROGRAM_LIMIT) {
        context->stop = STOP_STUCK;
        vax_exception((struct fault){MI_SPACE_ADDRESSING, SCB_TRANSLATION, MI_ACCESS_EXECUTE, 0,
                                     context->pc});
        return true;
    }
    return false;
}

void vax_leave(void)
{
    struct cpu *cpu = this_cpu();
    for (;;) {
        struct arch_context *context = cpu->context;
        vax_complete_instruction(context);
        if (!cpu->leaves_without_rei)
            vax_check_ast_level(context->psl);
        cpu->leaves_without_rei = false;

        /* An interrupt routine may look at the program's memory, so its root comes first. */
        if (cpu->thread)
            select_mode(cpu);
        if (cpu->pending && vax_take_interrupt())
            continue;
        if (!cpu->thread)
            arch_wait_for_interrupt();
        else if (!raise_early_fault(context))
            return;
    }
}
