/* Between a context and the forms that others know it by: the PSL, and DWARF's registers. */
#include "arch/context.h"

static const struct {
    uint32_t psl, flag;
} shared_bits[] = {
    {PSL_N, FLAG_SF}, {PSL_Z, FLAG_ZF}, {PSL_V, FLAG_OF}, {PSL_C, FLAG_CF}, {PSL_T, FLAG_TF},
};

#define SHARED_BITS (sizeof shared_bits / sizeof shared_bits[0])

/* With no branch, so that an outer mode cannot tell an inner one's flags from the time taken. */
static uint32_t move_bit(uint64_t bits, uint32_t from, uint32_t to)
{
    return (uint32_t)(bits >> __builtin_ctz(from) & 1) << __builtin_ctz(to);
}

uint64_t arch_psl_slot(const struct arch_context *context)
{
    uint64_t slot = context->psl | (uint64_t)(context->flags & FLAGS_IN_SLOT) << 32;
#pragma GCC unroll 8
    for (unsigned i = 0; i < SHARED_BITS; i++)
        slot |= move_bit(context->flags, shared_bits[i].flag, shared_bits[i].psl);
    if (!arch_is_stepping(context))
        slot &= ~(uint64_t)PSL_T;
    return context->is_32_bit ? slot | PSL_CM : slot;
}

void arch_load_psl_slot(struct arch_context *context, uint64_t slot)
{
    context->psl = (uint32_t)slot & ~PSL_CM;
    context->status = FLAGS_CLEAN | (slot >> 32 & FLAGS_IN_SLOT);
    context->stop = STOP_BETWEEN;
    context->is_32_bit = (slot & PSL_CM) != 0;
#pragma GCC unroll 8
    for (unsigned i = 0; i < SHARED_BITS; i++) {
        context->flags |= move_bit(slot, shared_bits[i].psl, shared_bits[i].flag);
        context->psl &= ~shared_bits[i].psl;
    }
}

void arch_export_registers(const struct arch_context *context, uint64_t registers[16])
{
    const struct arch_context *c = context;
    const uint64_t ordered[16] = {c->rax, c->rdx, c->rcx, c->rbx, c->rsi, c->rdi, c->rbp, c->rsp,
                                  c->r8,  c->r9,  c->r10, c->r11, c->r12, c->r13, c->r14, c->r15};
    __builtin_memcpy(registers, ordered, sizeof ordered);
}
