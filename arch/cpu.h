/* Everything that belongs to one processor. Entry and exit code reads the first part. */
#ifndef ARCH_CPU_H
#define ARCH_CPU_H

#include "arch/context.h"

struct arch_fpu;
struct vax_thread;

#define NO_ROOT_MODE VAX_MODES

struct cpu {
    struct arch_context *context; /* where an entry saves, and what the exit loads */
    uintptr_t trap_stack;         /* the kernel's own code starts afresh here at every entry */
    uintptr_t program_sp;         /* held for the few instructions before there is a place for it */
    uint64_t exit_veto;           /* flags that send an exit through arch_kernel.leave */
    uint64_t shortcut_veto;       /* flags that keep a trap off its shortcut */
    uint64_t code_selector, data_selector;
    uintptr_t enter_stub; /* the running image's `enter` */
    void *root;           /* the page tables in use */
    unsigned root_mode;   /* the mode of the running thread that they are for, or NO_ROOT_MODE */
    uintptr_t step_start; /* the PC of the last exit that was vetoed, as each with T set is */

    /* See lazy_fpu.c. */
    struct arch_fpu *volatile unsaved_fpu;
    unsigned eager_saves;

    /* The VAX machine's. */
    struct vax_thread *thread; /* null while idle */
    uint32_t pending;          /* interrupt requests, a bit for each IPL; the low half is SISR */
    uint32_t service_psl;      /* the kernel's own PSL while it serves an interrupt; else 0 */
    uintptr_t interrupt_sp;
    bool leaves_without_rei; /* the exit ends an instruction other than REI */

    /* The trace's, and the MI layer's. */
    uint32_t thread_id, image;
    uint64_t mark_counter;
};

extern struct cpu arch_boot_cpu;

/* Found by address and not through GS, so nothing that a program does to GS can hide it. */
static inline struct cpu *this_cpu(void)
{
    return &arch_boot_cpu;
}

/*
 * Whether the MMU would judge an access to a program's memory with this mode's rights. The root is
 * changed only on the way out, so it is another mode's once the kernel has begun or ended an
 * invocation of another mode, and also when the kernel acts for a mode other than the issuer's.
 */
static inline bool arch_mmu_speaks_for(unsigned mode)
{
    return __builtin_expect(this_cpu()->root_mode == mode, 1);
}

/* Makes the next exit go through arch_kernel.leave. Every context has FLAG_ALWAYS set. */
static inline void arch_request_attention(void)
{
    this_cpu()->exit_veto |= FLAG_ALWAYS;
}

#endif
