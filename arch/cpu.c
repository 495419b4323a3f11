/*
 * The processor's own memory: its state, the kernel's hooks, and its stacks. The lowest page of
 * each stack is a guard, which paging.c leaves unmapped.
 */
#include "arch/x86.h"

#define STACK_SIZE (8 * PAGE_SIZE)
#define INTERRUPT_STACK_SIZE (32 * PAGE_SIZE)

struct cpu arch_boot_cpu;
struct arch_kernel arch_kernel;

static _Alignas(PAGE_SIZE) char stacks[STACKS][STACK_SIZE];
static _Alignas(PAGE_SIZE) char interrupt_stack[INTERRUPT_STACK_SIZE];

struct arch_range x86_stack(enum x86_stack stack)
{
    if (stack == STACK_INTERRUPT)
        return arch_interrupt_stack();
    return (struct arch_range){stacks[stack] + PAGE_SIZE, stacks[stack] + STACK_SIZE};
}

struct arch_range arch_interrupt_stack(void)
{
    return (struct arch_range){interrupt_stack + PAGE_SIZE, interrupt_stack + INTERRUPT_STACK_SIZE};
}

struct arch_range arch_stack_above(uintptr_t sp)
{
    for (enum x86_stack stack = 0; stack < STACKS; stack++) {
        struct arch_range range = x86_stack(stack);
        if (sp < (uintptr_t)range.start - PAGE_SIZE || sp >= (uintptr_t)range.end)
            continue;
        if (sp > (uintptr_t)range.start)
            range.start = (char *)sp;
        return range;
    }
    return (struct arch_range){NULL, NULL};
}
