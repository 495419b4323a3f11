/* Floating-point exceptions: which one it was, and completing an inexact SSE instruction. */
#include "arch/private.h"
#include <remi/exceptions.h>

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

static uint16_t exception_id(unsigned flags)
{
    if (flags & (INVALID | DENORMAL))
        return MI_FLOAT_INVALID;
    if (flags & ZERO_DIVIDE)
        return MI_FLOAT_ZERO_DIVIDE;
    if (flags & OVERFLOW)
        return MI_FLOAT_OVERFLOW;
    return flags & UNDERFLOW ? MI_FLOAT_UNDERFLOW : MI_FLOAT_INEXACT;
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
uint16_t x86_classify_sse(void)
{
    uint32_t mxcsr = change_mxcsr(0, 0);
    unsigned raised = mxcsr & ~mxcsr >> MXCSR_MASK_SHIFT & ALL;
    change_mxcsr(raised, 0);
    return exception_id(raised);
}

uint16_t x86_classify_x87(void)
{
    uint16_t status, control;
    __asm__ volatile("fnstsw %0\nfnstcw %1\nfnclex" : "=m"(status), "=m"(control));
    return exception_id(status & ~control & ALL);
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
