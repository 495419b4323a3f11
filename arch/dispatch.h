/* What entry.S calls. */
#ifndef ARCH_DISPATCH_H
#define ARCH_DISPATCH_H

#include "arch/arch.h"

struct x86_frame {
    uint64_t vector, error, pc, code_selector, flags, sp, stack_selector;
};

extern arch_trap_handler *x86_trap_handlers[];
extern const void *x86_trap_entries[], *x86_shortcuts[];

/* A program was stopped, and its registers are in the current context. */
void x86_dispatch(unsigned vector, uint64_t error, uint16_t code_selector);

/* The kernel itself was. */
void x86_dispatch_in_kernel(struct arch_context *registers, struct x86_frame *frame);

#endif
