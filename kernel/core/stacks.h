/*
 * Where a process's stacks lie. Each thread has a slot of addresses that holds one for each mode:
 *
 *     top            the stack proper, whose pages appear when they are first touched
 *     limit          a guard: touching it is a stack overflow
 *     reserve_top    the reserve, where handlers and exits run when the stack is nearly full
 *     reserve_limit  nothing, down to the next stack
 *
 * The first slots are below 4 GiB, so that 32-bit code can use them.
 */
#ifndef CORE_STACKS_H
#define CORE_STACKS_H

#include "base/base.h"
#include <remi/services.h>

#define STACKS_START 0x90000000UL
#define STACK_SLOT_SIZE (48UL << 20)
#define INNER_STACK_SIZE (1UL << 20)
#define STACK_SIZE_OF(mode) ((mode) == VAX_USER ? REMI_USER_STACK_SIZE : INNER_STACK_SIZE)
#define INNER_STACK_SPACING (4UL << 20)
#define STACK_GUARD_SIZE (64UL << 10)
#define STACK_RESERVE_SIZE (256UL << 10)

struct stack {
    uintptr_t top, limit, reserve_top, reserve_limit;
};

static inline uintptr_t stack_slot_start(unsigned slot)
{
    return STACKS_START + slot * STACK_SLOT_SIZE;
}

static inline struct stack stack_of(unsigned slot, unsigned mode)
{
    uintptr_t top = stack_slot_start(slot) +
                    (mode == VAX_USER ? STACK_SLOT_SIZE : (mode + 1) * INNER_STACK_SPACING);
    uintptr_t limit = top - STACK_SIZE_OF(mode);
    uintptr_t reserve_top = limit - STACK_GUARD_SIZE;
    return (struct stack){top, limit, reserve_top, reserve_top - STACK_RESERVE_SIZE};
}

/* The mode whose part of its slot an address is in. */
static inline unsigned stack_mode_at(uintptr_t address)
{
    return (unsigned)smaller((address - STACKS_START) % STACK_SLOT_SIZE / INNER_STACK_SPACING,
                             VAX_USER);
}

#endif
