/*
 * The floating-point unit: saving it lazily, telling its exceptions apart, and completing an
 * inexact SSE instruction.
 *
 * Saving and loading its state is half the time of an exception, and many handlers never touch it.
 * So arch_set_fpu_aside_lazily leaves it in the registers, with CR0.TS set, until something does:
 * that faults, be it the handler or the kernel itself, and the state is saved then. The fault costs
 * as much again, so after one, the next several handlers get theirs saved at once.
 */
#include "arch/inline.h"
#include "arch/x86.h"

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

APART void x86_set_fpu_aside_now(struct arch_fpu *fpu)
{
    struct cpu *cpu = this_cpu();
    if (is_unsaved(cpu))
        x86_save_unsaved_fpu();
    arch_set_fpu_aside(fpu);
    if (--cpu->eager_saves == 0)
        cpu->unsaved_fpu = NULL;
}

/* The x87 and SSE order their flags and masks alike. */
enum {
    INVALID = 0x01,
    DENORMAL = 0x02,
    ZERO_DIVIDE = 0x04,
    OVERFLOW = 0x08,
    UNDERFLOW = 0x10,
    INEXACT = 0x20,
    ALL = 0x3F,
    MXCSR_MASK_SHIFT = 7,
};

static enum arch_cause cause_of(unsigned flags)
{
    if (flags & (INVALID | DENORMAL))
        return ARCH_FLOAT_INVALID;
    if (flags & ZERO_DIVIDE)
        return ARCH_FLOAT_ZERO_DIVISOR;
    if (flags & OVERFLOW)
        return ARCH_FLOAT_OVERFLOW;
    return flags & UNDERFLOW ? ARCH_FLOAT_UNDERFLOW : ARCH_FLOAT_INEXACT;
}

/* Returns the MXCSR before. */
static uint32_t change_mxcsr(uint32_t clear, uint32_t set)
{
    uint32_t before, after;
    __asm__ volatile("stmxcsr %0" : "=m"(before));
    after = (before & ~clear) | set;
    __asm__ volatile("ldmxcsr %0" : : "m"(after));
    return before;
}

/* The flags are sticky. Those that raised this one are cleared, or they would confuse the next. */
enum arch_cause x86_classify_sse(void)
{
    uint32_t mxcsr = change_mxcsr(0, 0);
    unsigned raised = mxcsr & ~mxcsr >> MXCSR_MASK_SHIFT & ALL;
    change_mxcsr(raised, 0);
    return cause_of(raised);
}

enum arch_cause x86_classify_x87(void)
{
    uint16_t status, control;
    __asm__ volatile("fnstsw %0\nfnstcw %1\nfnclex" : "=m"(status), "=m"(control));
    return cause_of(status & ~control & ALL);
}

/* The instruction runs again, for one step, with the exception masked. */
void x86_begin_completion(struct arch_context *context)
{
    context->completing = context->flags & FLAG_TF ? COMPLETING_WITH_T : COMPLETING;
    context->flags |= FLAG_TF;
    change_mxcsr(0, INEXACT << MXCSR_MASK_SHIFT);
}

void x86_finish_completion(struct arch_context *context)
{
    if (context->completing == COMPLETING)
        context->flags &= ~FLAG_TF;
    context->completing = NOT_COMPLETING;
    change_mxcsr(INEXACT << MXCSR_MASK_SHIFT | INEXACT, 0);
}
