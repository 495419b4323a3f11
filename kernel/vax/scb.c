#include "vax/scb.h"
#include <remi/traps.h>

const struct vax_scb *vax_scb;

void vax_exception(struct fault fault)
{
    vax_scb->vectors[fault.vector / 4].exception(fault);
}

/* A bad address in an operand is the instruction's verdict, not a page fault to be resolved. */
void vax_refusal(struct fault fault)
{
    if (fault.vector == SCB_PRIVILEGED_INSTRUCTION || fault.vector == SCB_RESERVED_OPERAND)
        vax_exception(fault);
    else
        vax_scb->refusal(fault);
}

void vax_gate(unsigned number)
{
    unsigned target = number - GATE_CHMK;
    struct fault fault = number == GATE_REI
                             ? vax_scb->rei()
                             : vax_scb->vectors[SCB_CHM(target) / 4].change_mode(target);
    if (fault.id)
        vax_refusal(fault);
}
