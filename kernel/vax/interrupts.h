/*
 * Interrupt priority levels. The hardware's interrupts are never masked while a program runs: each
 * only records a request, and the way out of the kernel takes those that are above the IPL.
 */
#ifndef VAX_INTERRUPTS_H
#define VAX_INTERRUPTS_H

#include "base/base.h"

#define VAX_SOFTWARE_LEVELS 0xFFFEU

static inline void vax_request_interrupt(unsigned level)
{
    this_cpu()->pending |= 1U << level;
    arch_request_attention();
}

/* For loops that a program can make long: reports and halts if the host has asked for that. */
COLD void vax_heed_stop(void);

/* Takes the highest request that the current PSL lets in. False if there is none. */
bool vax_take_interrupt(void);

#endif
