/*
 * What REI means for invocations, each of which has one mode (INV-10). The rules of the instruction
 * itself are in vax/rei.c. An REI is one of three things:
 *
 *   a return   it pops the frame that CHMx or a vector pushed, and goes back to that frame's mode
 *   a call     any other that goes outward; RTX comes back to the instruction after it
 *   a jump     any other
 */
#include "base/host.h"
#include "modes/modes.h"

/* The frame is known by its place, since a handler may have replaced what the PSL's slot says. */
static bool is_return(const struct mi_invocation *issuer, struct vax_return popped)
{
    return (issuer->mechanism == MI_BY_CHMX || issuer->mechanism == MI_BY_VECTOR) &&
           vax_same_stack(issuer->context.psl, issuer->entry_psl) &&
           arch_sp(&issuer->context) + sizeof popped + ARCH_RED_ZONE >= issuer->stack_top &&
           PSL_MODE(popped.psl_slot) == mi_mode(issuer - 1);
}

/* The caller goes on with the registers that the service left, as it would on a VAX. */
HOT static void arrive(struct mi_transfer *transfer)
{
    struct arch_context *context = &mi_newest()->context;
    arch_copy_context(context, transfer->registers);
    vax_complete_rei(
        context, (struct vax_return){.pc = transfer->values[0], .psl_slot = transfer->values[1]});
}

/*
 * The service may have a return handler to run first, so this is a transfer. With none, mi_transfer
 * just pops the service's invocation and calls `arrive`.
 */
static void return_from(struct mi_invocation *issuer, struct vax_return popped)
{
    if (issuer->is_raw) {
        mi_free_fpu(mi_thread(), issuer->fpu);
        issuer->fpu = NULL;
    }
    if (vax_sp_after_rei(&issuer->context, popped) + ARCH_RED_ZONE == issuer->stack_top)
        popped.psl_slot |= PSL_SLOT_RED_ZONE;
    mi_mark_returning(issuer, 0);
    struct arch_context registers; /* the issuer's own are wiped when it ends */
    arch_copy_context(&registers, &issuer->context);
    mi_transfer(&(struct mi_transfer){issuer - 1, arrive, .values = {popped.pc, popped.psl_slot},
                                      .registers = &registers});
}

static APART void call_outward(struct mi_invocation *issuer, struct vax_return popped,
                               struct arch_fpu *fpu)
{
    uint32_t psl = (uint32_t)popped.psl_slot & PSL_SURROUNDINGS;
    struct mi_invocation *callee = mi_push(&mi_outward_program, MI_BY_REI, psl, vax_sp(psl));
    arch_save_fpu(callee->fpu = fpu);
    arch_copy_context(&callee->context, &issuer->context);
    vax_complete_rei(&callee->context, popped);
    arch_set_sp(&issuer->context, vax_sp_after_rei(&issuer->context, popped));
    arch_set_stop(&issuer->context, STOP_OUTWARD);
}

HOT struct fault mi_rei(void)
{
    struct mi_invocation *issuer = mi_newest();
    struct arch_context *context = &issuer->context;
    struct vax_return popped;
    if (context->is_32_bit)
        arch_set_sp(context, (uint32_t)arch_sp(context));
    TRY(operand_read(&popped, arch_sp(context), sizeof popped));

    enum mi_reason refusal = vax_rei_refusal(context->psl, (uint32_t)popped.psl_slot);
    bool returns = !refusal && is_return(issuer, popped);
    struct arch_fpu *fpu = NULL;
    if (!refusal && !returns && PSL_MODE(popped.psl_slot) != mi_mode(issuer)) {
        TRY(mi_room_to_call());
        if (!(fpu = mi_allocate_fpu(ORDINARY)))
            return OUT_OF_MEMORY;
    }
    trace(vax_rei, (uint32_t)arch_psl_slot(context), (uint32_t)popped.psl_slot, popped.pc, refusal);
    if (refusal)
        return RESERVED_OPERAND_FAULT(refusal);

    if (returns)
        return_from(issuer, popped);
    else if (fpu)
        call_outward(issuer, popped, fpu);
    else
        vax_complete_rei(context, popped);
    return NO_FAULT;
}
