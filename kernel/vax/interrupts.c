/*
 * Interrupt priority levels. The hardware's interrupts are never masked while a program runs: each
 * only records a request, and the way out of the kernel takes those that are above the IPL.
 */
#include "base/host.h"
#include "vax/vax.h"

static unsigned vector_of(unsigned level)
{
    if (level <= VAX_IPL_SOFTWARE_MAX)
        return SCB_SOFTWARE(level);
    return level == VAX_IPL_CLOCK ? SCB_CLOCK : SCB_CONSOLE;
}

/* A kernel-mode program can point ISP anywhere. The real stack is then free from its top. */
static uintptr_t interrupt_sp(void)
{
    struct arch_range stack = arch_interrupt_stack();
    uintptr_t sp = vax_sp(PSL_IS);
    bool is_on_it = sp > (uintptr_t)stack.start && sp <= (uintptr_t)stack.end;
    return arch_stack_below(is_on_it ? sp : (uintptr_t)stack.end);
}

/* Runs one of the kernel's own routines at its IPL. It may leave another context current. */
static void serve(unsigned level)
{
    struct cpu *cpu = this_cpu();
    const struct vax_vector *vector = vax_vector_at(vector_of(level));
    if (!vector->interrupt)
        return;
    uint32_t psl = vax_interrupt_psl(cpu->context->psl, level, vector->stack == ON_INTERRUPT_STACK);
    trace(vax_interrupt, .vector = vector_of(level), .level = level, .new_psl = psl);

    cpu->service_psl = psl;
    if (psl & PSL_IS)
        arch_call_on_stack(vector->interrupt, interrupt_sp());
    else
        vector->interrupt();
    trace(vax_dismiss, .old_psl = psl, .new_psl = cpu->context->psl);
    cpu->service_psl = 0;

    if (vax_rei_refusal(psl, cpu->context->psl & PSL_SURROUNDINGS))
        panic("an interrupt routine would return to a PSL that REI refuses");
}

/* The interrupt stack belongs to no thread, so neither ASTs nor rescheduling may happen on it. */
static uint32_t levels_let_in(uint32_t psl)
{
    uint32_t above = ~1U << PSL_IPL(psl);
    return psl & PSL_IS ? above & ~(1U << VAX_IPL_AST | 1U << VAX_IPL_RESCHEDULE) : above;
}

void vax_heed_stop(void)
{
    arch_serial_poll();
    if (host && host_take_bell(BELL_STOP))
        vax_scb.halt();
}

/* A program's vector takes the place of a software level's routine, but follows a device's. */
HOT bool vax_take_interrupt(void)
{
    struct cpu *cpu = this_cpu();
    if ((cpu->pending & 1U << VAX_IPL_DEVICE) && host && host_take_bell(BELL_STOP))
        vax_scb.halt();
    uint32_t requests = cpu->pending & levels_let_in(cpu->context->psl);
    if (!requests)
        return false;
    unsigned level = (unsigned)__builtin_clz(requests) ^ 31; /* the highest bit */
    cpu->pending &= ~(1U << level);

    if (level > VAX_IPL_SOFTWARE_MAX)
        serve(level);
    bool is_taken = run_options.is_privileged && vax_scb.offer_interrupt(vector_of(level), level);
    if (!is_taken && level <= VAX_IPL_SOFTWARE_MAX)
        serve(level);
    return true;
}
