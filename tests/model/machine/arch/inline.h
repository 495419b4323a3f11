/* Stands in for arch/inline.h. The fake machine has no floating-point state. */
#ifndef ARCH_INLINE_H
#define ARCH_INLINE_H

#include "arch/arch.h"

uint64_t arch_ticks(void);
void arch_save_fpu(struct arch_fpu *fpu);
void arch_load_fpu(const struct arch_fpu *fpu);
void arch_tidy_fpu(void);
bool arch_try_read(unsigned mode, void *to, uintptr_t from, size_t size);
bool arch_try_write(unsigned mode, uintptr_t to, const void *from, size_t size);

/* Here it returns, and the trap then does so too, which comes to the same. */
static inline struct arch_context *arch_leave_to(struct arch_context *context)
{
    return context;
}

#define arch_abandon(context) arch_tidy_fpu()
#define arch_set_fpu_aside(fpu) arch_save_fpu(fpu)
#define arch_set_fpu_aside_lazily(fpu) arch_save_fpu(fpu)
#define arch_take_fpu_back(fpu) arch_load_fpu(fpu)
#define arch_try_read_word(mode, to, from) arch_try_read_words(mode, to, from, 1)
#define arch_try_read_words(mode, to, from, words) \
    arch_try_read(mode, to, from, (words) * sizeof(uint64_t))
#define arch_try_write_words(mode, to, from, words) \
    arch_try_write(mode, to, from, (words) * sizeof(uint64_t))

static inline bool arch_try_read_three(unsigned mode, uint64_t *a, uint64_t *b, uint64_t *c,
                                       uintptr_t from)
{
    return arch_try_read_word(mode, a, from) && arch_try_read_word(mode, b, from + 8) &&
           arch_try_read_word(mode, c, from + 16);
}

static inline bool arch_is_writable(unsigned mode, uintptr_t address)
{
    uint64_t word;
    return arch_try_read_word(mode, &word, address) &&
           arch_try_write_words(mode, address, &word, 1);
}

static inline void arch_copy_context(struct arch_context *to, const struct arch_context *from)
{
    uint16_t depth = to->depth;
    *to = *from;
    to->depth = depth;
}

static inline void arch_save_landing(struct arch_landing *landing, const struct arch_context *c,
                                     uintptr_t pc)
{
    uint64_t status = c->flags & FLAG_TF ? x86_status_between(c) : c->status;
    *landing =
        (struct arch_landing){c->rbx, c->rsp, c->rbp, c->r12, c->r13, c->r14, c->r15, pc, status};
}

static inline void arch_land(struct arch_context *context, const struct arch_landing *landing)
{
    memcpy(&context->rbx, &landing->rbx, 3 * sizeof(uint64_t));
    memcpy(&context->r12, &landing->r12, 6 * sizeof(uint64_t));
}

static inline void arch_wipe_context(struct arch_context *context)
{
    arch_copy_context(context, &(struct arch_context){0});
}

#endif
