/* What a real processor does and QEMU's TCG does not, above all its exceptions. bochs.t runs this.
 */
#include "../../guest/unruly/modes.h"
#include <float.h>

enum {
    MASKED = 0x1F80,
    MASK_INVALID = 0x80,
    MASK_ZERO_DIVIDE = 0x200,
    MASK_OVERFLOW = 0x400,
    MASK_UNDERFLOW = 0x800,
    MASK_INEXACT = 0x1000,
};

static volatile double divisor, mended_divisor;
static volatile unsigned retries_left, count, traces;
static struct mi_exception last;
static uint32_t mxcsr_after;

MI_PROGRAM(handler)
{
    if (mi_exception_id() == MI_TRACE) {
        traces++;
        mi_resume();
    }
    last = mi_exception();
    count++;
    if (retries_left && retries_left--) {
        divisor = mended_divisor;
        mi_retry();
    }
    mi_resume();
}

/* With one exception unmasked, and with these flags while it divides. */
static double divide(double dividend, double by, uint32_t mask, uint64_t flags)
{
    uint32_t unmasked = MASKED & ~mask, masked = MASKED;
    divisor = by;
    count = traces = last.id = 0;
    __asm__ volatile("ldmxcsr %[unmasked]\nlea -128(%%rsp), %%rsp\npush %[flags]\npopf\n"
                     "divsd %[divisor], %0\n"
                     "push $0x202\npopf\nlea 128(%%rsp), %%rsp\nstmxcsr %1\nldmxcsr %[masked]"
                     : "+x"(dividend), "=m"(mxcsr_after)
                     : [unmasked] "m"(unmasked), [masked] "m"(masked), [divisor] "m"(divisor),
                       [flags] "r"(flags | X86_CLEAN)
                     : "cc", "memory");
    return dividend;
}

static void check_resume(double dividend, double by, uint32_t mask, unsigned id, const char *name)
{
    double result = divide(dividend, by, mask, 0);
    check(last.id == id && count == 1 && result == dividend, in_mode(name));
}

static void check_sse(void)
{
    check_resume(1, 0, MASK_ZERO_DIVIDE, MI_FLOAT_ZERO_DIVIDE, "MCH-3: 0C0E, and resume skips");
    check_resume(0, 0, MASK_INVALID, MI_FLOAT_INVALID, "MCH-3: 0C09");
    check_resume(DBL_MAX, 0.5, MASK_OVERFLOW, MI_FLOAT_OVERFLOW, "MCH-3: 0C06");
    check_resume(DBL_MIN, 3, MASK_UNDERFLOW, MI_FLOAT_UNDERFLOW, "MCH-3: 0C07");
    retries_left = 1;
    mended_divisor = 4;
    check(divide(1, 0, MASK_ZERO_DIVIDE, 0) == 0.25 && count == 1, in_mode("retry divides again"));
}

static void check_inexact(void)
{
    double third = divide(1, 3, MASK_INEXACT, 0);
    check(last.id == MI_FLOAT_INEXACT && count == 1, in_mode("MCH-3: 0C0D"));
    check(third == 1.0 / 3 && !traces, in_mode("RTN-9: resume stores the rounded result"));
    check_equal(mxcsr_after, MASKED & ~MASK_INEXACT, in_mode("and the exception stays enabled"));

    divide(1, 4, MASK_INEXACT, X86_TF);
    unsigned usual_traces = traces;
    check(divide(1, 3, MASK_INEXACT, X86_TF) == 1.0 / 3 && count == 1 && traces == usual_traces,
          in_mode("while stepping, the completed instruction is traced once"));
    retries_left = 1;
    mended_divisor = 8;
    check(divide(1, 3, MASK_INEXACT, 0) == 0.125, in_mode("a retry after 0C0D completes nothing"));
}

MI_PROGRAM(ignore_inexact, MI_ON(MI_FLOAT_INEXACT, MI_IGNORE))
{
    check(divide(2, 3, MASK_INEXACT, 0) == 2.0 / 3, in_mode("MCH-7: ignoring 0C0D completes too"));
}

/* A flag that was raised while it was masked says nothing about a later exception. */
ASSEMBLY(divide_after_old_flag, "movl $0x1D81, -8(%rsp)\nldmxcsr -8(%rsp)\nmov $1, %eax\n"
                                "cvtsi2sd %eax, %xmm0\nxorps %xmm1, %xmm1\ndivsd %xmm1, %xmm0\n"
                                "movl $0x1F80, -8(%rsp)\nldmxcsr -8(%rsp)");
ASSEMBLY(load_checked, "push $0x40202\npopf\nmov (%rdi), %eax\npush $0x202\npopf");
ASSEMBLY(load_vector, "movaps (%rdi), %xmm0");
ASSEMBLY(load_mxcsr, "mov %edi, -8(%rsp)\nldmxcsr -8(%rsp)");

static void check_alignment(void)
{
    static _Alignas(16) char bytes[32];
    count = 0;
    load_checked((uintptr_t)bytes + 4);
    check_equal(count, 0, in_mode("an aligned load passes the alignment check"));
    retries_left = 1;
    load_checked((uintptr_t)bytes + 1);
    check(last.id == MI_BOUNDARY_ALIGNMENT && last.address == bytes + 1,
          in_mode("MCH-2: a misaligned one is 0602, with its address"));
    check_equal(count, 2, in_mode("a retry faults again, and resume skips it"));
    check_raises(load_vector, bytes + 8, MI_BOUNDARY_ALIGNMENT, "a misaligned MOVAPS");
}

MI_PROGRAM(body, MI_ON(MI_ANY, MI_EXTERNAL(handler)))
{
    check_sse();
    check_inexact();
    mi_call(ignore_inexact);
    divide_after_old_flag(0);
    check_equal(last.id, MI_FLOAT_ZERO_DIVIDE, in_mode("an old masked flag does not mislead"));
    check_alignment();
    check_raises(load_mxcsr, 0x10000 | MASKED, MI_RESERVED_OPERAND, "a reserved bit of MXCSR");
}

MI_PROGRAM(tick)
{
    count++;
}

/* Here the timer counts instructions, and the shortest interval is over before the kernel is left.
 */
static void check_shortest_interval(void)
{
    long timer = vax_set_timer(1, 1, tick, 0);
    for (count = 0; count < 100;)
        continue;
    check_equal(vax_cancel_timer(timer), 0, "a timer of 1 ns leaves its thread time to cancel it");
}

int main(void)
{
    check_shortest_interval();
    in_each_mode(body);
    return checks_done();
}
