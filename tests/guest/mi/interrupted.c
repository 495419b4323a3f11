/* Resume and retry of an invocation that raised nothing: it was interrupted, or at a CHMx. */
#include "story.h"
#include <vax.h>

static volatile bool was_handled;
static bool retries;

static void go_back(void)
{
    note_id(NULL, mi_exception_id());
    was_handled = true;
    if (retries)
        mi_retry();
    mi_resume();
}

MI_PROGRAM(escaping, RESIGNAL_ALL)
{
    mi_signal(0x7001);
    note("never");
}

MI_PROGRAM(after_trap, MI_ON(MI_ANY, MI_INTERNAL(go_back)))
{
    mi_monitor_event(1, escaping);
    note_number("reached", mi_signal_event(1, 0));
}

/* The two counts part if any instruction of the loop is skipped, or runs twice. */
MI_PROGRAM(in_loop, MI_ON(MI_ANY, MI_INTERNAL(go_back)))
{
    long up = 0, down = 0;
    for (int round = 0; round < 50; round++) {
        was_handled = false;
        story[0] = 0;
        vax_set_timer(100000, 0, escaping, 0);
        __asm__ volatile("1: inc %0\ndec %1\ninc %0\ndec %1\ncmpb $0, %2\nje 1b"
                         : "+a"(up), "+c"(down)
                         : "m"(was_handled)
                         : "cc", "memory");
    }
    story[0] = 0;
    note_number("difference", up + down);
}

VAX_SERVICE(EXECUTIVE, service, RESIGNAL_ALL)
{
    note_number("service", frame->code + (long)frame->arguments[0] + (long)frame->arguments[3]);
    if (!was_handled)
        divide_by_zero();
    return 7;
}

MI_PROGRAM(at_chmx, MI_ON(MI_ANY, MI_INTERNAL(go_back)))
{
    was_handled = false;
    note_number("result", vax_chme(100, 20, 0, 0, 3));
}

int main(void)
{
    check_call(after_trap, "7001 reached=1",
               "RTN-8, INV-12: a trap that was over keeps its result");
    check_call(in_loop, "difference=0", "RTN-8: where an AST came, a resume skips nothing");
    check_call(at_chmx, "service=123 0C0B result=-1", "RTN-8, INV-10: resume of a CHMx");
    retries = true;
    check_call(after_trap, "7001 reached=1", "RTN-7, INV-12: a trap that was over is not retried");
    check_call(in_loop, "difference=0", "RTN-7: where an AST came, a retry repeats nothing");
    check_call(at_chmx, "service=123 0C0B service=123 result=7", "RTN-7, INV-10: retry of a CHMx");
    return checks_done();
}
