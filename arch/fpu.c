/*
 * Saving and loading the floating-point state is half the time of an exception, and many handlers
 * never touch it. So it stays in the registers, with CR0.TS set, until something does: that faults,
 * be it the handler or the kernel itself, and the state is saved then.
 *
 * The fault costs as much again, so after one, the next several handlers get theirs saved at once.
 */
#include "arch/inline.h"
#include "arch/private.h"

#define EAGER_SAVES 64

/* Never written. As the unsaved state, it says that saves are eager for now. */
static struct arch_fpu eager;

static bool is_unsaved(const struct cpu *cpu)
{
    return cpu->unsaved_fpu && cpu->unsaved_fpu != &eager;
}

void x86_forget_unsaved_fpu(void)
{
    if (is_unsaved(this_cpu()))
        this_cpu()->unsaved_fpu = NULL;
    __asm__ volatile("clts");
}

void x86_save_unsaved_fpu(void)
{
    struct cpu *cpu = this_cpu();
    __asm__ volatile("clts");
    if (is_unsaved(cpu))
        arch_set_fpu_aside(cpu->unsaved_fpu);
    cpu->unsaved_fpu = &eager;
    cpu->eager_saves = EAGER_SAVES;
}

static __attribute__((noinline)) void set_aside_now(struct arch_fpu *fpu)
{
    struct cpu *cpu = this_cpu();
    if (is_unsaved(cpu))
        x86_save_unsaved_fpu();
    arch_set_fpu_aside(fpu);
    if (--cpu->eager_saves == 0)
        cpu->unsaved_fpu = NULL;
}

inline __attribute__((always_inline)) void arch_set_fpu_aside_lazily(struct arch_fpu *fpu)
{
    if (__builtin_expect(this_cpu()->unsaved_fpu != NULL, 0)) {
        set_aside_now(fpu);
        return;
    }
    this_cpu()->unsaved_fpu = fpu;
    __asm__ volatile("mov %0, %%cr0" : : "r"((uint64_t)(CR0_RUNNING | CR0_TS)));
}

inline __attribute__((always_inline)) void arch_take_fpu_back(const struct arch_fpu *fpu)
{
    if (this_cpu()->unsaved_fpu != fpu) {
        arch_load_fpu(fpu);
        return;
    }
    this_cpu()->unsaved_fpu = NULL;
    __asm__ volatile("clts");
}
