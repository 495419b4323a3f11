/*
 * A program's own SCB vectors: its CHMx handlers and, in kernel mode, its interrupt and exception
 * handlers. Each gets a VAX's frame on its stack, and an invocation of its own (INV-10).
 */
#ifndef MI_VECTORS_H
#define MI_VECTORS_H

#include "mi/state.h"

struct fault mi_set_vector(uintptr_t offset, uintptr_t program, uintptr_t flags);

/* VAX-3 */
struct fault mi_change_mode(unsigned target);

/* For these two, false means that the process has no vector there. */
bool mi_offer_interrupt(unsigned offset, unsigned level);
COLD bool mi_offer_exception(struct fault fault);

/* VAX-11 */
COLD _Noreturn void mi_kernel_stack_not_valid(struct fault fault);

#endif
