/* Machine exceptions: from the SCB's vectors, from refused instructions, and from failed checks. */
#include "base/host.h"
#include "mi/deliver.h"
#include "mi/instructions/instructions.h"
#include "modes/vectors.h"

static COLD void offer_or_raise(struct fault fault)
{
    if (!mi_offer_exception(fault))
        mi_raise(fault, ORIGIN_FAULT);
}

/* MCH-1 and MCH-5, unless a kernel-mode program has taken the vector for itself. */
void mi_hardware_exception(struct fault fault)
{
    if (unlikely(run_options.is_privileged))
        offer_or_raise(fault);
    else
        mi_raise(fault, ORIGIN_FAULT);
}

static bool is_kernel_stack_overflow(struct fault fault)
{
    bool is_below_interrupt_stack =
        (uintptr_t)arch_interrupt_stack().start - 1 - fault.address < PAGE_SIZE;
    bool is_on_kernel_stack =
        fault.id == MI_STACK_OVERFLOW && stack_mode_at(fault.address) == VAX_KERNEL;
    return vax_current_mode() == VAX_KERNEL && (is_on_kernel_stack || is_below_interrupt_stack);
}

/* MCH-2 and MCH-6. Most page faults only give a stack a page, or fill an inner mode's root. */
void mi_page_fault(struct fault fault)
{
    struct arch_context *context = &mi_newest()->context;
    enum mi_access access = fault.access;
    fault = space_resolve(current_space(), fault.address, vax_current_mode(), access);
    if (!fault.id)
        return;
    if (is_kernel_stack_overflow(fault))
        vax_scb->vectors[SCB_KERNEL_STACK / 4].exception(fault);
    if (fault.id == MI_STACK_OVERFLOW || fault.id == MI_STORAGE_QUOTA)
        context->stop = STOP_STUCK;
    mi_hardware_exception(fault);
}

/* INV-5: it goes to the issuer. */
void mi_instruction_refused(struct fault fault)
{
    if (is_kernel_stack_overflow(fault))
        vax_scb->vectors[SCB_KERNEL_STACK / 4].exception(fault);

    mi_raise(fault, ORIGIN_INSTRUCTION);
}

/* MCH-4 */
struct fault mi_raise_check(uintptr_t id)
{
    switch ((uint32_t)id) {
    case MI_RANGE:
    case MI_SIZE:
    case MI_ZERO_DIVIDE:
    case MI_FLOAT_OVERFLOW:
    case MI_FLOAT_UNDERFLOW:
    case MI_FLOAT_INVALID:
    case MI_FLOAT_INEXACT:
    case MI_FLOAT_ZERO_DIVIDE:
        mi_newest()->context.stop = STOP_CHECK;
        mi_raise(FAULT((uint16_t)id), ORIGIN_CHECK);
        return NO_FAULT;
    default:
        return FAULT(MI_SCALAR_INVALID);
    }
}
