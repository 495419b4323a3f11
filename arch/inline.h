/* The instructions that the kernel's hot paths need inline. The host build has its own. */
#ifndef ARCH_INLINE_H
#define ARCH_INLINE_H

#include "arch/arch.h"

static inline uint64_t arch_ticks(void)
{
    return __builtin_ia32_rdtsc();
}

static inline void arch_save_fpu(struct arch_fpu *fpu)
{
    __asm__ volatile("fxsave64 %0" : "=m"(*fpu));
}

/* Before Zen, AMD's FXRSTOR leaves the addresses of the last x87 instruction. FNINIT clears them.
 */
static inline void arch_load_fpu(const struct arch_fpu *fpu)
{
    __asm__ volatile("fninit\nfxrstor64 %0" : : "m"(*fpu));
}

/* Empties the x87 stack, as a C function expects, and keeps the rounding mode and the masks. */
static inline void arch_tidy_fpu(void)
{
    uint16_t control;
    __asm__ volatile("fnstcw %0\nfninit\nfldcw %0" : "=m"(control));
}

/* Saves the state and tidies it. What was saved shows whether there is anything to tidy. */
static inline void arch_set_fpu_aside(struct arch_fpu *fpu)
{
    enum {
        STATUS_AND_TAGS = 2,
        THEIR_BITS = 0xFFFFFF
    };
    uint32_t in_use;
    arch_save_fpu(fpu);
    __builtin_memcpy(&in_use, &fpu->bytes[STATUS_AND_TAGS], sizeof in_use);
    if (__builtin_expect(in_use & THEIR_BITS, 0))
        arch_tidy_fpu();
}

/*
 * Quick access to a program's memory, with the rights of `mode`, which the MMU checks. Each of
 * these fails if the MMU refuses, and also if it would judge by another mode's rights. The caller
 * then walks the page tables by hand (core/access.h), which finds out what is wrong, if anything.
 *
 * A fault in a guarded access goes on after it, with the carry flag set and AC clear. Each access
 * has a twin between STAC and CLAC, and where the CPU has SMAP, start-up makes it jump to its twin.
 */
/* clang-format off */
#define X86_GUARDED(accesses) \
    "clc\n1: " accesses "\n2:\n" \
    ".pushsection .text.with_smap, \"ax\"\n3: stac\n" accesses "\nclac\n4: jmp 2b\n.popsection\n" \
    ".pushsection .access_switches, \"a\"\n.quad 1b, 3b\n.popsection\n" \
    ".pushsection .access_fixups, \"a\"\n.quad 1b, 2b, 2b, 3b, 4b, 2b\n.popsection"
/* clang-format on */

/* An access that starts in the lower half meets a page that is never mapped before it leaves it. */
static inline bool x86_may_try(unsigned mode, uintptr_t address)
{
    return arch_mmu_speaks_for(mode) && __builtin_expect((intptr_t)address >= 0, 1);
}

static inline __attribute__((always_inline)) bool arch_try_read_word(unsigned mode, uint64_t *to,
                                                                     uintptr_t from)
{
    bool has_faulted = true;
    if (x86_may_try(mode, from))
        __asm__ volatile(X86_GUARDED("%{disp32%} mov (%2), %0")
                         : "=r"(*to), "=@ccc"(has_faulted)
                         : "r"(from));
    return !has_faulted;
}

/* `words` is a constant. */
#define arch_try_read_words(mode, to, from, words)                                        \
    __extension__({                                                                       \
        bool has_faulted_ = true;                                                         \
        if (x86_may_try(mode, from))                                                      \
            __asm__ volatile(X86_GUARDED(".set .Lat, 0\n.rept %c4\n"                      \
                                         "mov .Lat(%3), %%rax\nmov %%rax, .Lat(%2)\n"     \
                                         ".set .Lat, .Lat + 8\n.endr")                    \
                             : "=m"(*(char(*)[8UL * (words)])(to)), "=@ccc"(has_faulted_) \
                             : "r"(to), "r"(from), "i"(words)                             \
                             : "rax");                                                    \
        !has_faulted_;                                                                    \
    })

bool x86_try_copy(void *to, const void *from, size_t size);

static inline bool arch_try_read(unsigned mode, void *to, uintptr_t from, size_t size)
{
    return x86_may_try(mode, from) && x86_try_copy(to, (const void *)from, size);
}

/* One that fails may have written the bytes before the fault. */
static inline bool arch_try_write(unsigned mode, uintptr_t to, const void *from, size_t size)
{
    return x86_may_try(mode, to) && x86_try_copy((void *)to, from, size);
}

/* Goes straight to the way out, for a trap that has nothing left to do but return. */
static inline __attribute__((always_inline)) struct arch_context *
arch_leave_to(struct arch_context *context)
{
    __asm__ volatile("jmp x86_leave_to_rax" : : "a"(context) : "memory");
    __builtin_unreachable();
}

#endif
