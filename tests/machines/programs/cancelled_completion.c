/*
 * Resuming after 0C0D runs the instruction once more with that exception masked. If an AST comes at
 * that moment and cancels the invocation, the mask must not stay, nor anything else of that step.
 * QEMU's TCG raises no 0C0D, so bochs.t runs this.
 */
#include "../../guest/vax/machine.h"

#define STOP 0x7001
#define INEXACT_MASK 0x1000

static volatile double one = 1, three = 3, third;
static volatile bool is_dividing, has_resumed;
static unsigned delay;

MI_PROGRAM(stop_main)
{
    if (is_dividing)
        mi_signal(STOP, MI_TO(1 - (int)mi_invocation(0).place));
}

MI_PROGRAM(resume_soon_interrupted)
{
    vax_set_timer(instructions(2000), 0, stop_main, 0);
    for (volatile unsigned turn = 0; turn < 4 * delay; turn++)
        continue;
    has_resumed = true;
    mi_resume();
}

MI_PROGRAM(divide, MI_ON(MI_FLOAT_INEXACT, MI_EXTERNAL(resume_soon_interrupted)))
{
    is_dividing = true;
    third = one / three;
    is_dividing = false;
}

MI_MAIN(MI_ON(STOP, MI_BRANCH(0)))
{
    static int in_the_step, left_masked;
    mi_enable_float_exceptions(MI_ENABLE_INEXACT);
    if (mi_branch_point(0)) {
        in_the_step += has_resumed && third == 0;
        left_masked += (__builtin_ia32_stmxcsr() & INEXACT_MASK) != 0;
    }
    while (++delay < 200) {
        has_resumed = is_dividing = false;
        third = 0;
        mi_enable_float_exceptions(MI_ENABLE_INEXACT);
        mi_call(divide);
        for (volatile int wait = 0; wait < 1000; wait++)
            continue;
    }
    mi_enable_float_exceptions(0);
    check(in_the_step > 0, "RTN-9: some ASTs came between the resume and its instruction");
    check_equal(left_masked, 0, "RTN-9: cancelling there leaves 0C0D enabled");
    return checks_done();
}
