/*
 * What runs when invocations end, and in what order.
 * remi-levels: -O0 -O2 -O3
 */
#include "story.h"
#include <setjmp.h>

static void (*at_top)(void);
static jmp_buf place;

MI_PROGRAM(top, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "replaced");
    mi_set_exit(note_argument, "exit3");
    mi_set_return_handler(note_argument, "return3");
    at_top();
}

MI_BOUND_PROGRAM(bound, RESIGNAL_ALL)
{
    mi_push_cancel_handler(note_argument, "cancel2a");
    mi_set_return_handler(note_argument, "return2");
    mi_push_cancel_handler(note_argument, "cancel2b");
    mi_push_cancel_handler(note_argument, "popped");
    mi_pop_cancel_handler();
    mi_call(top);
}

MI_PROGRAM(bottom, RESIGNAL_ALL)
{
    mi_set_return_handler(note_argument, "return1");
    mi_set_exit(note_argument, "exit1");
    mi_call(bound);
}

MI_PROGRAM(resume_enabler)
{
    note("handler");
    mi_resume_at(-4);
}

static void resume_here(void)
{
    note("handler");
    mi_resume();
}

static void jump(void)
{
    longjmp(place, 1);
}

MI_PROGRAM(jump_from_external)
{
    mi_set_exit(note_argument, "exit4");
    jump();
}

static unsigned id_at_top;

static void signal_at_top(void)
{
    if (id_at_top)
        mi_signal((uint16_t)id_at_top);
}

MI_PROGRAM(destination, MI_ON(0x7001, MI_BRANCH(0)), MI_ON(0x7002, MI_INTERNAL(resume_here)),
           MI_ON(0x7003, MI_EXTERNAL(resume_enabler)),
           MI_ON(0x7004, MI_EXTERNAL(jump_from_external)), MI_ON(0x7005, MI_INTERNAL(jump)),
           NOTE_ALL)
{
    id_at_top = (unsigned)mi_integer_argument(1);
    mi_set_exit(note_argument, "never");
    if (mi_branch_point(0))
        note("branch");
    else if (setjmp(place))
        note("landed");
    else
        mi_call(bottom);
    mi_resume();
}

/* If the handler were still active, the resume would go on after the signal. */
MI_PROGRAM(jumping_out, MI_ON(0x7005, MI_INTERNAL(jump)), NOTE_ALL)
{
    if (setjmp(place)) {
        mi_resume();
        return;
    }
    mi_signal(0x7005);
    note("resumed");
}

#define ALL "return3 exit3 return2 cancel2a cancel2b return1 exit1"

static void check_order(void)
{
    at_top = signal_at_top;
    check_call(destination, "return3 return2 return1 2C01", "INV-6, RTX-7: normal returns", 0);
    check_call(destination, ALL " branch 2C01", "INV-6, INV-13: to a branch point", 0x7001);
    check_call(destination, ALL " handler 2C01", "INV-6: to an internal handler", 0x7002);
    check_call(destination, "handler " ALL " 2C01", "INV-6, RTN-5: by RTNEXCP", 0x7003);
    check_call(destination, "exit4 " ALL " landed 2C01", "INV-8: longjmp from a handler", 0x7004);
    check_call(destination, ALL " landed 2C01", "INV-8: it ends an internal handler", 0x7005);
    check_call(jumping_out, "2C01", "INV-8: which leaves nothing to resume");
    at_top = jump;
    check_call(destination, ALL " landed 2C01", "INV-8: longjmp from a callee", 0);
}

/* The rest cancels `owner`, whose exit is the program given. */
MI_PROGRAM(owner, MI_ON(0x7002, RESUMED_BY("owner")), RESIGNAL_ALL)
{
    volatile int local = 42;
    mi_set_exit((mi_program)mi_argument(1), &local);
    if (!setjmp(place))
        mi_signal(0x7001);
    note("never");
}

MI_PROGRAM(between, MI_ON(0x7002, RESUMED_BY("between")), RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "exit:between");
    mi_call(owner, mi_argument(1));
}

MI_PROGRAM(cancelling, MI_ON(0x7001, MI_BRANCH(0)), MI_ON(0x7002, RESUMED_BY("destination")),
           RESIGNAL_ALL)
{
    if (mi_branch_point(0))
        note_id("branch", mi_exception_id());
    else
        mi_call(between, mi_argument(1));
}

MI_PROGRAM(outermost, MI_ON(0x7003, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        note_id("outermost", mi_exception_id());
    else
        mi_call(cancelling, mi_argument(1));
}

MI_PROGRAM(reading_exit, NOTE_ALL)
{
    note_number("local", *(int *)mi_argument(1));
    note_number("owners", mi_invocation_count(owner));
    mi_rtx(1);
}

MI_PROGRAM(signalling_exit, RESIGNAL_ALL)
{
    note_condition(mi_signal(0x7002));
}

MI_PROGRAM(escaping_exit, RESIGNAL_ALL)
{
    note("escaping");
    mi_set_exit(note_argument, "exit:exit");
    mi_signal(0x7003);
}

MI_PROGRAM(resume_cancelled, NOTE_ALL)
{
    mi_resume_at(-2);
    mi_resume_at(-3);
    mi_resume();
}

MI_PROGRAM(reviving_exit, MI_ON(0x7004, MI_EXTERNAL(resume_cancelled)), MI_ON(0x1604, MI_BRANCH(0)))
{
    mi_signal(0x7004);
    if (!mi_branch_point(0))
        jump();
    note_id("longjmp", mi_exception_id());
}

static void check_exits(void)
{
    check_call(outermost, "local=42 owners=1 2C02 exit:between branch:7001",
               "INV-6, RTX-5: an exit runs above its owner, whose storage is intact", reading_exit);
    check_call(outermost, "destination:7002 handled exit:between branch:7001",
               "INV-6, INV-11: an exit's exception passes over those being cancelled",
               signalling_exit);
    check_call(outermost, "escaping exit:exit exit:between outermost:7003",
               "INV-6: a cancellation that overtakes another runs each exit once", escaping_exit);
    check_call(outermost, "1604 1604 longjmp:1604 exit:between branch:7001",
               "RTN-10, INV-8: one that is being cancelled cannot go on", reviving_exit);
}

static void plain_function(void)
{
}

MI_PROGRAM(clearing, MI_ON(0x7001, MI_RESIGNAL), NOTE_ALL)
{
    mi_clriexit();
    mi_set_exit(note_argument, "never");
    mi_set_return_handler(note_argument, "never");
    mi_clriexit();
    mi_set_return_handler(NULL);
    mi_set_exit(plain_function);
    mi_push_cancel_handler(note_argument, "never");
    mi_signal(0x7001);
}

MI_BOUND_PROGRAM(bound_search, MI_ON(0x7002, MI_IGNORE), MI_ON(0x7001, MI_RESIGNAL), NOTE_ALL)
{
    note_condition(mi_signal(0x7002));
    mi_set_exit(note_argument, "never");
    for (int i = 0; i < 255; i++)
        mi_push_cancel_handler(note_argument, "x");
    mi_push_cancel_handler(note_argument, "never");
    for (int i = 0; i < 253; i++)
        mi_pop_cancel_handler();
    mi_signal(0x7001);
}

MI_PROGRAM(catching, MI_ON(0x7001, MI_BRANCH(0)))
{
    if (!mi_branch_point(0))
        mi_call((mi_program)mi_argument(1));
}

MI_PROGRAM(set_place)
{
    if (setjmp(place))
        note("never");
}

MI_PROGRAM(jump_to_ended, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    mi_call(set_place);
    if (!mi_branch_point(0))
        jump();
    note_id(NULL, mi_exception_id());
}

int main(void)
{
    check_order();
    check_exits();
    check_call(catching, "2201 1602", "INV-6, INV-13: what is cleared or refused is not run",
               clearing);
    check_call(catching, "ignored 1602 1C03 x x",
               "INV-13: a bound program is searched alike; it has no exit, but 255 cancel handlers",
               bound_search);
    check_call(jump_to_ended, "1603", "INV-8: longjmp to an invocation that has ended");
    return checks_done();
}
