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

#define arch_set_fpu_aside(fpu) arch_save_fpu(fpu)
#define arch_try_read_word(mode, to, from) arch_try_read_words(mode, to, from, 1)
#define arch_try_read_words(mode, to, from, words) \
    arch_try_read(mode, to, from, (words) * sizeof(uint64_t))

#endif
