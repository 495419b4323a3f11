/* The system control block: how the VAX machine calls the layers above it. */
#ifndef VAX_SCB_H
#define VAX_SCB_H

#include "base/base.h"

#define SCB_VECTORS (SCB_SIZE / 4)

enum vax_stack {
    ON_KERNEL_STACK,
    ON_INTERRUPT_STACK,
};

struct vax_vector {
    union {
        void (*exception)(struct fault);
        struct fault (*change_mode)(unsigned target);
        void (*interrupt)(void);
    };
    enum vax_stack stack;
};

struct vax_scb {
    struct vax_vector vectors[SCB_VECTORS]; /* by offset / 4 */
    struct fault (*rei)(void);
    void (*refusal)(
        struct fault); /* of an instruction, for a reason that a VAX has no vector for */
    bool (*offer_interrupt)(unsigned offset, unsigned level); /* to a program's own vector */
    void (*halt)(void);                                       /* the console's, at any IPL */
};

extern const struct vax_scb *vax_scb;

#define PRIVILEGED_FAULT(why) \
    ((struct fault){MI_PRIVILEGED_INSTRUCTION, SCB_PRIVILEGED_INSTRUCTION, .reason = (why)})
#define RESERVED_OPERAND_FAULT(why) \
    ((struct fault){MI_RESERVED_OPERAND, SCB_RESERVED_OPERAND, .reason = (why)})

/* These three are what arch/ calls. */
void vax_exception(struct fault fault);
void vax_refusal(struct fault fault);
void vax_gate(unsigned number);

#endif
