/*
 * What changes in the processor, besides the context, when other code is to run: for another mode
 * the ring and the page tables, and for another thread the floating-point and segment registers.
 */
#include "arch/inline.h"
#include "arch/x86.h"

static void forget_reach(struct cpu *cpu)
{
    for (unsigned mode = 0; mode < VAX_MODES; mode++)
        cpu->reach[mode] = 0;
}

/*
 * Kernel mode is ring 0 and the other three are ring 3, told apart by their page tables. The 32-bit
 * code segment is present in user mode alone, so an inner mode's far jump to it faults.
 */
void arch_select_mode(unsigned mode, void *root, bool allows_shortcuts)
{
    struct cpu *cpu = this_cpu();
    uint64_t inner = mode == VAX_USER ? 0 : FLAG_ALWAYS;
    cpu->exit_veto = ~(uint64_t)UINT32_MAX | FLAG_TF | inner; /* the upper half is any other stop */
    cpu->step_start = cpu->context->pc;
    if (cpu->reach[mode])
        return;
    cpu->shortcut_veto = FLAG_TF | (allows_shortcuts ? inner : FLAG_ALWAYS);
    cpu->code_selector = mode == VAX_KERNEL ? SELECTOR_KERNEL_CODE : SELECTOR_CODE;
    cpu->data_selector = mode == VAX_KERNEL ? SELECTOR_KERNEL_DATA : SELECTOR_DATA;
    x86_allow_32_bit_code(mode == VAX_USER);
    if (root != cpu->root)
        x86_load_root(root);
    forget_reach(cpu);
    cpu->reach[mode] = ARCH_PROGRAM_LIMIT;
}

/* Control word 037F and MXCSR 1F80: round to nearest, with every exception masked. */
static const struct arch_fpu initial_fpu = {{[0] = 0x7F, [1] = 0x03, [24] = 0x80, [25] = 0x1F}};

enum {
    DS,
    ES,
    FS,
    GS
};

void arch_reset_fpu(void)
{
    arch_load_fpu(&initial_fpu);
}

void arch_initialize_thread(struct arch_thread *thread)
{
    *thread = (struct arch_thread){initial_fpu, 0, {[DS] = SELECTOR_DATA, [ES] = SELECTOR_DATA}};
}

void arch_save_thread(struct arch_thread *thread)
{
    arch_save_fpu(&thread->fpu);
    thread->selectors[DS] = (uint16_t)X86_READ(ds);
    thread->selectors[ES] = (uint16_t)X86_READ(es);
    thread->selectors[FS] = (uint16_t)X86_READ(fs);
    thread->selectors[GS] = (uint16_t)X86_READ(gs);
}

/*
 * Only those that cannot fault. The 32-bit code segment comes and goes, and QEMU 7.2 lets IRET in
 * ring 3 enter virtual 8086 mode, where a selector can be anything.
 */
static uint16_t loadable(uint16_t selector)
{
    bool is_null = (selector | 3) == 3;
    return is_null || (selector | 3) == SELECTOR_CODE ? selector : SELECTOR_DATA;
}

#define RELOAD(name, selector)                      \
    do {                                            \
        if ((uint16_t)X86_READ(name) != (selector)) \
            X86_WRITE(name, loadable(selector));    \
    } while (0)

void arch_load_thread(const struct arch_thread *thread)
{
    forget_reach(this_cpu()); /* the root may be another process's */
    x86_forget_unsaved_fpu(); /* that of a thread which has ended */
    arch_load_fpu(&thread->fpu);
    RELOAD(ds, thread->selectors[DS]);
    RELOAD(es, thread->selectors[ES]);
    RELOAD(fs, thread->selectors[FS]);
    RELOAD(gs, thread->selectors[GS]);
    x86_write_msr(MSR_FS_BASE, thread->local_storage);
}

void arch_set_local_storage(struct arch_thread *running, uintptr_t address)
{
    running->local_storage = address;
    x86_write_msr(MSR_FS_BASE, address);
}
