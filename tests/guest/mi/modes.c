/* Exceptions that cross modes. */
#include "story.h"
#include <setjmp.h>
#include <vax.h>

VAX_DATA(EXECUTIVE) static volatile int secret;
static jmp_buf place;
static struct mi_exception seen;

MI_PROGRAM(note_mode)
{
    note_number(mi_argument(1), vax_mode());
}

MI_PROGRAM(look_and_resume)
{
    seen = mi_exception();
    note_id(mi_argument(1), seen.id);
    note_number("mode", vax_mode());
    mi_resume();
}

static void call_back(void *function)
{
    ((void (*)(void))function)();
}

enum request {
    CALL,
    FAULT_WITHIN,
    FAULT_OUTWARD,
    FAULT_UNMATCHED,
    SIGNAL_CALLER,
    CALL_OUTWARD,
    SET_PDEH
};

VAX_SERVICE(EXECUTIVE, service, MI_ON(0x0C0B, MI_EXTERNAL(look_and_resume), MI_USER_DATA("inner")),
            MI_ON(0x0601, MI_RESIGNAL), MI_ON(0x7002, RESUMED_BY("service")),
            MI_ON(0x7003, MI_RESIGNAL), MI_ON(0x7004, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        return 4;
    mi_set_exit(note_mode, "exit");
    if (frame->code == CALL)
        mi_call(note_mode, "callee");
    if (frame->code == FAULT_WITHIN)
        divide_by_zero();
    if (frame->code == FAULT_OUTWARD)
        secret = *(volatile int *)0x200000;
    if (frame->code == FAULT_UNMATCHED)
        __asm__ volatile("ud2");
    if (frame->code == SIGNAL_CALLER)
        mi_signal(0x7001, MI_TO_CALLER);
    if (frame->code == CALL_OUTWARD)
        vax_call_outward(VAX_USER, call_back, (void *)frame->arguments[0]);
    if (frame->code == SET_PDEH)
        mi_set_pdeh((mi_program)frame->arguments[0]);
    return 1;
}

static void request_service(void)
{
    note_number("result", vax_chme(mi_integer_argument(1), mi_argument(2)));
}

MI_PROGRAM(handling, MI_ON(MI_ANY, MI_EXTERNAL(look_and_resume), MI_USER_DATA("outer")))
{
    if (setjmp(place))
        note("never");
    else
        request_service();
}

MI_PROGRAM(ignoring, MI_ON(MI_ANY, MI_IGNORE))
{
    request_service();
}

MI_PROGRAM(deferring, MI_ON(MI_ANY, MI_DEFER))
{
    request_service();
    note_number("pending", mi_take_deferred(1, NULL));
}

MI_PROGRAM(branching, MI_ON(0x7001, MI_BRANCH(0)), MI_ON(0x0601, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        note_number("branch", vax_mode());
    else
        request_service();
}

static void check_leaving(void)
{
    check_call(handling, "callee=1 result=1", "INV-10: a callee has its caller's mode", CALL, 0);
    check_call(handling, "inner:0C0B mode=1 result=1", "INV-10: a handler has its enabler's",
               FAULT_WITHIN, 0);
    check_call(handling, "exit=1 outer:0601 mode=3 result=-1",
               "INV-10: inner work is cancelled before an outer handler runs", FAULT_OUTWARD, 0);
    check(seen.address == NULL && mi_same_pointer(seen.source, seen.target) &&
              memcmp(seen.pc, "\xCD\x85", 2) == 0,
          "INV-10: the exception recurs at the CHMx, with no inner address");
    check_call(ignoring, "exit=1 result=-1", "INV-10: IGNORE cancels it too", FAULT_OUTWARD, 0);
    check_call(deferring, "exit=1 result=-1 pending=1", "INV-10: and DEFER", FAULT_OUTWARD, 0);
    check_call(branching, "exit=1 branch=3", "INV-10: and a branch point", FAULT_OUTWARD, 0);
    check_call(handling, "exit=1 outer:7001 mode=3 result=-1",
               "INV-10: and a signal to the outer caller", SIGNAL_CALLER, 0);
    check_call(handling, "exit=1 PDEH:6010 result=-1",
               "INV-10, SIG-8: with no match it is the PDEH's, in its own mode", FAULT_UNMATCHED,
               0);
}

/* These run in user mode, above the service: they are at 0, the REI at -1, the service at -2. */
static mi_program called_back;

static void call_program(void)
{
    mi_call(called_back);
}

static void check_callback(mi_program caller, mi_program program, const char *wanted,
                           const char *name)
{
    called_back = program;
    check_call(caller, wanted, name, CALL_OUTWARD, call_program);
}

MI_PROGRAM(signal_service, RESIGNAL_ALL)
{
    note_number("mode", vax_mode());
    note_condition(mi_signal(0x7002, MI_TO(-2)));
    mi_signal(0x7004);
    note("never");
}

static void resume_inward(void)
{
    mi_resume_at(-2);
    mi_resume_at(-3);
    mi_resume();
}

MI_PROGRAM(reach_inward, MI_ON(0x2C12, MI_BRANCH(0)))
{
    static int attempt;
    if (mi_branch_point(0))
        note_id(NULL, mi_exception_id());
    if (++attempt == 1)
        longjmp(place, 1);
}

MI_PROGRAM(resume_service, MI_ON(0x7009, MI_INTERNAL(resume_inward)), NOTE_ALL)
{
    mi_signal(0x7009);
}

MI_PROGRAM(signal_past_service, NOTE_ALL)
{
    mi_signal(0x7001, MI_TO(-3));
}

MI_PROGRAM(resignal_through_service, RESIGNAL_ALL)
{
    mi_signal(0x7003);
    note("never");
}

VAX_PROGRAM(EXECUTIVE, inner_program)
{
    note("never");
}

MI_PROGRAM(use_inner_program, MI_ON(0x7001, MI_EXTERNAL(inner_program)), NOTE_ALL)
{
    mi_call(inner_program);
    mi_xctl(inner_program, NULL);
    mi_set_exit(inner_program);
    mi_set_pdeh(inner_program);
    mi_monitor_event(1, inner_program);
    mi_signal(0x7001);
}

MI_PROGRAM(with_inner_pdeh, MI_ON(0x2C12, MI_EXTERNAL(note_and_resume)))
{
    vax_chme(SET_PDEH, look_and_resume);
    mi_set_pdeh(noting_pdeh);
    mi_signal(0x7001);
}

int main(void)
{
    mi_set_pdeh(noting_pdeh);
    check_leaving();
    check_callback(handling, signal_service, "mode=3 service:7002 handled result=4",
                   "INV-10, SIG-4: an outer mode may signal its inner caller, which may cancel it");
    check_callback(handling, resume_service, "2C12 2C12 result=1",
                   "INV-9, INV-10, RTN-5: it may not resume that caller, or cancel it by RTNEXCP");
    check_callback(handling, reach_inward, "2C12 result=1", "INV-8, INV-10: nor by longjmp");
    check_callback(branching, signal_past_service, "2C12 result=1", "INV-10: nor by a signal");
    check_callback(handling, resignal_through_service, "exit=1 outer:7003 mode=3 result=-1",
                   "INV-10: an inner mode that resignals agrees to be cancelled");
    check_call(use_inner_program, "4401 4401 4401 4401 4401 PDEH:7001",
               "INV-7, INV-10: nothing outranks the mode that set it up");
    check_call(with_inner_pdeh, "2C12 7001 mode=1", "INV-10, SIG-17: an inner mode's PDEH stays");
    return checks_done();
}
