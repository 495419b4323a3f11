/*
 * A branch point counts until the C function that passed it returns.
 * remi-levels: -O0 -O2
 */
#include "story.h"
#include <remi/services.h>

#define NOT_INLINED __attribute__((noinline))
#define BRANCH_OR_NOTE MI_ON(0x7001, MI_BRANCH(0)), MI_ON(MI_ANY, RESUMED_BY("next"))

/* A return in C from there could go anywhere, or to the same signal for ever. */
REMI_INLINE void leave_dead_frame(void)
{
    note("dead frame");
    mi_rtx(0);
}

static NOT_INLINED void pass_and_return(void)
{
    if (mi_branch_point(0))
        leave_dead_frame();
}

/* The parentheses ask for the plain function, which gives the kernel no frame. */
static NOT_INLINED void pass_without_frame_and_return(void)
{
    if ((mi_branch_point)(0))
        leave_dead_frame();
}

static NOT_INLINED void signal_from_below(void)
{
    volatile char room[4096];
    room[0] = (char)mi_signal(0x7001);
    (void)room[0];
}

MI_PROGRAM(above_frame, BRANCH_OR_NOTE)
{
    pass_and_return();
    mi_signal(0x7001);
}

MI_PROGRAM(above_unknown_frame, BRANCH_OR_NOTE)
{
    pass_without_frame_and_return();
    divide_by_zero();
    mi_signal(0x7001);
}

MI_PROGRAM(below_frame, BRANCH_OR_NOTE)
{
    pass_and_return();
    signal_from_below();
    note("end");
}

MI_PROGRAM(signals_caller)
{
    mi_signal(0x7001, MI_TO_CALLER);
}

MI_PROGRAM(from_callee, BRANCH_OR_NOTE)
{
    pass_and_return();
    mi_call(signals_caller);
}

static void signal_in_handler(void)
{
    mi_signal(0x7001);
    mi_resume();
}

MI_PROGRAM(from_internal_handler, MI_ON(0x7002, MI_INTERNAL(signal_in_handler)), BRANCH_OR_NOTE)
{
    pass_and_return();
    mi_signal(0x7002);
}

MI_PROGRAM(hidden_for_a_while, BRANCH_OR_NOTE)
{
    if (mi_branch_point(0)) {
        note("own");
        return;
    }
    pass_and_return();
    signal_from_below();
    note("end");
}

/* Every level passes the point. On the way back, one of them signals. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static NOT_INLINED void recurse(volatile int level, int deepest, int signalling)
{
    if (mi_branch_point(0)) {
        note_number("level", level);
        return;
    }
    if (level < deepest)
        recurse(level + 1, deepest, signalling);
    if (level == signalling)
        mi_signal(0x7001);
}

MI_PROGRAM(recursive, BRANCH_OR_NOTE)
{
    recurse(1, (int)mi_integer_argument(1), (int)mi_integer_argument(2));
}

/* The stack pointer rises above where it was at the branch point, in a function that goes on. */
MI_PROGRAM(after_array, BRANCH_OR_NOTE)
{
    volatile bool gives_frame = mi_integer_argument(2);
    {
        volatile char array[mi_integer_argument(1)];
        array[0] = 0;
        if (gives_frame ? mi_branch_point(0) : (mi_branch_point)(0)) {
            note("landed");
            return;
        }
        (void)array[0];
    }
    mi_signal(0x7001);
}

static NOT_INLINED void pass_then_signal_from_below(void)
{
    if (mi_branch_point(0))
        note("landed");
    else
        signal_from_below();
}

MI_PROGRAM(still_there, BRANCH_OR_NOTE)
{
    for (int i = 0; i < 2; i++)
        pass_then_signal_from_below();
}

int main(void)
{
    check_call(above_frame, "next:7001", "SIG-13: a point is gone once its function has returned");
    check_call(above_unknown_frame, "next:0C0B next:7001",
               "SIG-13: the stack pointer tells that, even with no frame given");
    check_call(below_frame, "next:7001 end", "SIG-13: from deeper down, the return address tells");
    check_call(from_callee, "next:7001", "SIG-13: it is gone for a callee's signal");
    check_call(from_internal_handler, "next:7001", "SIG-13: and for an internal handler's");
    check_call(still_there, "landed landed", "SIG-13: one in a helper counts while that runs");
    check_call(hidden_for_a_while, "own",
               "SIG-13: a caller's counts again when a helper's is gone");
    check_call(recursive, "level=3", "SIG-13: in recursion, the deepest that is left counts", 9, 3);
    check_call(recursive, "level=2", "SIG-13: as many passes are kept as the limit says",
               REMI_BRANCH_FRAMES_MAX + 1, 2);
    check_call(recursive, "next:7001", "SIG-13: and the oldest past that is forgotten",
               REMI_BRANCH_FRAMES_MAX + 1, 1);
    check_call(after_array, "landed", "SIG-13: leaving an array's scope is no return", 4096, true);
    check_call(after_array, "landed", "SIG-13: nor is it with no frame given", 4096, false);
    return checks_done();
}
