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

static inline void arch_load_fpu(const struct arch_fpu *fpu)
{
    __asm__ volatile("fxrstor64 %0" : : "m"(*fpu));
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
 * Access to a program's memory with the rights of the root in use. A fault jumps to the label that
 * .access_fixups pairs with the access, and clears AC on the way. Each access has a twin between
 * STAC and CLAC. Where the CPU has SMAP, start-up overwrites the access with a jump to its twin.
 */
/* clang-format off */
#define X86_GUARDED(accesses) \
    "1: " accesses "\n2:\n" \
    ".pushsection .text.with_smap, \"ax\"\n3: stac\n" accesses "\nclac\n4: jmp 2b\n.popsection\n" \
    ".pushsection .access_switches, \"a\"\n.quad 1b, 3b\n.popsection\n" \
    ".pushsection .access_fixups, \"a\"\n.quad 1b, 2b, %l[failed], 3b, 4b, %l[failed]\n.popsection"
/* clang-format on */

/* The caller has checked that the word does not start in the kernel's half. */
static inline __attribute__((always_inline)) bool arch_try_read_word(uint64_t *to, uintptr_t from)
{
    uint64_t word;
    __asm__ volatile goto(X86_GUARDED("%{disp32%} mov (%1), %0")
                          : "=r"(word)
                          : "r"(from)
                          :
                          : failed);
    *to = word;
    return true;
failed:
    return false;
}

/* Likewise. `words` is a constant. */
#define arch_try_read_words(to, from, words)                                           \
    __extension__({                                                                    \
        __label__ failed;                                                              \
        bool is_done_ = false;                                                         \
        __asm__ volatile goto(X86_GUARDED(".set .Lat, 0\n.rept %c3\n"                  \
                                          "mov .Lat(%2), %%rax\nmov %%rax, .Lat(%1)\n" \
                                          ".set .Lat, .Lat + 8\n.endr")                \
                              : "=m"(*(char(*)[8UL * (words)])(to))                    \
                              : "r"(to), "r"(from), "i"(words)                         \
                              : "rax"                                                  \
                              : failed);                                               \
        is_done_ = true;                                                               \
failed:                                                                                \
        is_done_;                                                                      \
    })

/* Goes straight to the way out, for a trap that has nothing left to do but return. */
static inline __attribute__((always_inline)) struct arch_context *
arch_leave_to(struct arch_context *context)
{
    __asm__ volatile("jmp x86_leave_to_rax" : : "a"(context) : "memory");
    __builtin_unreachable();
}

/* Copies either way between the kernel and a range that the caller has checked likewise. */
bool arch_try_copy(void *to, const void *from, size_t size);

#endif
