/* REI: which PSL may follow which, and what else a return does. */
#ifndef VAX_REI_H
#define VAX_REI_H

#include "vax/thread.h"

/* What REI pops. */
struct vax_return {
    uint64_t pc;
    uint64_t psl_slot;
};

/* The first condition that forbids going from the one PSL to the other, or MI_REASON_NONE. */
enum mi_reason vax_rei_refusal(uint32_t current, uint32_t popped);

/* The stack pointer once the frame at the context's is popped. */
uintptr_t vax_sp_after_rei(const struct arch_context *context, struct vax_return popped);

/* Carries out an REI that was not refused. The context is the one that issued it, or a copy. */
void vax_complete_rei(struct arch_context *context, struct vax_return popped);

/* Marks the trap that the context is at as done, which with T set makes a trace fault pending. */
void vax_complete_instruction(struct arch_context *context);

/* REI's last check: an AST that could run under this PSL requests the interrupt at IPL 2. */
void vax_check_ast_level(uint32_t psl);

#endif
