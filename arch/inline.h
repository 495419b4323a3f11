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

/*
 * Before Zen, AMD's FXRSTOR leaves the addresses of the last x87 instruction. FNINIT clears them.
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

/* It tidies without looking first, since the time taken would tell what an inner mode had left. */
static inline void arch_set_fpu_aside(struct arch_fpu *fpu)
{
    arch_save_fpu(fpu);
    arch_tidy_fpu();
}

void x86_finish_completion(struct arch_context *context);

/* For code that was stopped between any two instructions, and will not go on from there. */
static inline void arch_abandon(struct arch_context *context)
{
    if (unlikely(context->completing))
        x86_finish_completion(context);
    arch_tidy_fpu();
}

#define X86_CR0_WITH_TS 0xB /* its low four bits, which are all that LMSW loads */

void x86_set_fpu_aside_now(struct arch_fpu *fpu);

/* As arch_set_fpu_aside and arch_load_fpu, but they do nothing unless the state is used between. */
static inline void arch_set_fpu_aside_lazily(struct arch_fpu *fpu)
{
    if (unlikely(this_cpu()->unsaved_fpu)) {
        x86_set_fpu_aside_now(fpu);
        return;
    }
    this_cpu()->unsaved_fpu = fpu;
    __asm__ volatile("lmsw %w0" : : "r"(X86_CR0_WITH_TS));
}

static inline void arch_take_fpu_back(const struct arch_fpu *fpu)
{
    if (unlikely(this_cpu()->unsaved_fpu != fpu)) {
        arch_load_fpu(fpu);
        return;
    }
    this_cpu()->unsaved_fpu = NULL;
    __asm__ volatile("clts" : :);
}

/*
 * Quick access to a program's memory, with the rights of `mode`, which the MMU checks. The root in
 * use may be another mode's, as it is once the kernel has ended an inner mode's invocation, and the
 * MMU would then judge by the wrong rights. So every access first compares its address with that
 * mode's reach, which is 0 unless the root is its own. When one fails, for whatever reason, the
 * caller walks the page tables by hand (core/access.c), which finds out what is wrong, if anything.
 *
 * The carry flag says that it worked: a fault goes on after the access with that flag and AC clear.
 * Each access has a twin between STAC and CLAC, and with SMAP, start-up makes it jump to its twin.
 */
/* clang-format off */
#define X86_GUARDED(accesses) \
    "cmp %[reach], %[address]\njae 2f\n1: " accesses "\n2:\n" \
    ".pushsection .text.with_smap, \"ax\"\n3: stac\n" accesses "\nclac\n4: jmp 2b\n.popsection\n" \
    ".pushsection .access_switches, \"a\"\n.quad 1b, 3b\n.popsection\n" \
    ".pushsection .access_fixups, \"a\"\n.quad 1b, 2b, 2b, 3b, 4b, 2b\n.popsection"
#define X86_GUARDS(mode, at) [reach] "m"(this_cpu()->reach[mode]), [address] "r"(at)
/* clang-format on */

static inline bool arch_try_read_word(size_t mode, uint64_t *to, uintptr_t from)
{
    bool has_worked;
    uint64_t word;
    __asm__ volatile(X86_GUARDED("%{disp32%} mov (%[address]), %0")
                     : "=r"(word), "=@ccc"(has_worked)
                     : X86_GUARDS(mode, from));
    *to = word;
    return has_worked;
}

static inline bool arch_try_read_three(unsigned mode, uint64_t *a, uint64_t *b, uint64_t *c,
                                       uintptr_t from)
{
    bool has_worked;
    __asm__ volatile(
        X86_GUARDED("mov (%[address]), %0\nmov 8(%[address]), %1\nmov 16(%[address]), %2")
        : "=&r"(*a), "=&r"(*b), "=r"(*c), "=@ccc"(has_worked)
        : X86_GUARDS(mode, from));
    return has_worked;
}

/* Stores a word back as it was, which shows that it may be written. */
static inline bool arch_is_writable(unsigned mode, uintptr_t address)
{
    bool has_worked;
    __asm__ volatile(X86_GUARDED("mov (%[address]), %%rax\nmov %%rax, (%[address])")
                     : "=@ccc"(has_worked)
                     : X86_GUARDS(mode, address)
                     : "rax");
    return has_worked;
}

/* `words` is a constant, 2 or more. The idle prefix makes even two long enough to hold a jump. */
#define X86_COPY_WORDS(mode, to_name, to, from_name, from, words, ...)                         \
    __extension__({                                                                            \
        bool has_worked_;                                                                      \
        uintptr_t to_ = (uintptr_t)(to), from_ = (uintptr_t)(from);                            \
        __asm__ volatile(X86_GUARDED(".byte 0x3E\n.rept %c[count]\nmovsq\n.endr")              \
                         : "=@ccc"(has_worked_), [to_name] "+D"(to_), [from_name] "+S"(from_), \
                           __VA_ARGS__                                                         \
                         : [count] "i"(words), [reach] "m"(this_cpu()->reach[mode]));          \
        has_worked_;                                                                           \
    })

#define arch_try_read_words(mode, to, from, words) \
    X86_COPY_WORDS(mode, copy, to, address, from, words, "=m"(*(char(*)[8UL * (words)])(to)))
#define arch_try_write_words(mode, to, from, words) \
    X86_COPY_WORDS(mode, address, to, copy, from, words, "+m"(*(char(*)[8UL * (words)])(from)))

/*
 * A copy that starts within reach meets a page that is never mapped before it leaves that half. The
 * routine is in string.S, and is called like this so that the compiler knows how little it changes.
 */
static inline bool x86_try_copy(void *to, const void *from, size_t size)
{
    bool has_worked;
    __asm__ volatile("call x86_guarded_copy"
                     : "=@ccc"(has_worked), "+D"(to), "+S"(from), "+d"(size)
                     :
                     : "rcx", "memory");
    return has_worked;
}

static inline bool arch_try_read(unsigned mode, void *to, uintptr_t from, size_t size)
{
    return from < this_cpu()->reach[mode] && x86_try_copy(to, (const void *)from, size);
}

/* One that fails may have written some of the bytes. */
static inline bool arch_try_write(unsigned mode, uintptr_t to, const void *from, size_t size)
{
    return to < this_cpu()->reach[mode] && x86_try_copy((void *)to, from, size);
}

#define X86_REGISTER_WORDS (offsetof(struct arch_context, psl) / sizeof(uint64_t))

/*
 * These take in the PSL, but leave the depth, which belongs to the slot and not to the registers.
 */
static inline void arch_copy_context(struct arch_context *to, const struct arch_context *from)
{
    to->psl = from->psl;
    __asm__(".rept %c3\nmovsq\n.endr"
            : "+m"(*to), "+D"(to), "+S"(from)
            : "i"(X86_REGISTER_WORDS), "m"(*from));
}

static inline void arch_wipe_context(struct arch_context *context)
{
    context->psl = 0;
    __asm__(".rept %c2\nstosq\n.endr"
            : "+m"(*context), "+D"(context)
            : "i"(X86_REGISTER_WORDS), "a"(0UL));
}

/* RBX, RSP and RBP lie together in a context, and so do the six words from R12 to the status. */
#define X86_COPY_LANDING(skip_in) \
    ".rept 3\nmovsq\n.endr\nadd %[gap], %%" skip_in "\n.rept 6\nmovsq\n.endr"
#define X86_LANDING_GAP (offsetof(struct arch_context, r12) - offsetof(struct arch_context, rsi))

/*
 * With T set, it will land between instructions: a trace fault owed at once could branch for ever.
 */
static inline void arch_save_landing(struct arch_landing *landing,
                                     const struct arch_context *context, uintptr_t pc)
{
    void *to = landing;
    const void *from = &context->rbx;
    __asm__(X86_COPY_LANDING("rsi")
            : "=m"(*landing), "+D"(to), "+S"(from)
            : [gap] "i"(X86_LANDING_GAP), "m"(*context));
    landing->pc = pc;
    if (unlikely(context->flags & FLAG_TF))
        landing->status = x86_status_between(context);
}

static inline void arch_land(struct arch_context *context, const struct arch_landing *landing)
{
    void *to = &context->rbx;
    __asm__(X86_COPY_LANDING("rdi")
            : "+m"(*context), "+D"(to), "+S"(landing)
            : [gap] "i"(X86_LANDING_GAP), "m"(*landing));
}

/*
 * Jumps to the way out, and so never returns. The kernel's stack starts afresh at the next entry.
 */
static inline struct arch_context *arch_leave_to(struct arch_context *context)
{
    __asm__ volatile("jmp x86_leave_to_rax" : : "a"(context) : "memory");
    __builtin_unreachable();
}

#endif
