/* The way out of the kernel. */
#ifndef VAX_LEAVE_H
#define VAX_LEAVE_H

#include "base/base.h"

/*
 * Does what a VAX does between an REI and the next instruction, until the current context is one
 * that may run. arch/ skips it only when none of that could have any effect.
 */
void vax_leave(void);

/* Ends a trap that stands for a VAX instruction other than REI, and so makes no AST check. */
static inline struct fault vax_end_instruction(uint64_t result)
{
    this_cpu()->leaves_without_rei = true;
    arch_request_attention();
    return answer(result);
}

#endif
