/*
 * RTX, return lists and XCTL.
 * remi-levels: -O0 -O2 -O3
 */
#include "raw.h"
#include "story.h"
#include <setjmp.h>
#include <threads.h>

MI_PROGRAM(return_with, NOTE_ALL)
{
    trap(RTX, mi_integer_argument(1), 0);
    note("stayed");
}

MI_PROGRAM(with_list, MI_ON(MI_ANY, RESUMED_BY("caller")))
{
    mi_call_with_returns((mi_program)mi_argument(1), (one, two, three), mi_argument(2));
    note("next");
    return;
one:
    note("one");
    return;
two:
    note("two");
    return;
three:
    note("three");
}

MI_PROGRAM(without_list, MI_ON(MI_ANY, RESUMED_BY("caller")))
{
    note_number("point", mi_call(return_with, mi_argument(1)));
}

MI_PROGRAM(with_null_entries)
{
    static uintptr_t list[1 + 40000] = {40000};
    const struct mi_return_list *returns = (const void *)list;
    note_number("point", mi_callx(return_with, MI_ARGUMENTS(32767), returns));
    note_number("point", mi_callx(return_with, MI_ARGUMENTS(32768), returns));
}

static void check_points(void)
{
    check_call(with_list, "next", "RTX-2: 0 goes on after the CALLX", return_with, 0);
    check_call(with_list, "one", "RTX-2: entries count from 1", return_with, 1);
    check_call(with_list, "three", "RTX-2: the last entry", return_with, 3);
    check_call(with_list, "two", "RTX-2: only 16 bits count", return_with, 0x70002);
    check_call(with_list, "2C02 stayed next", "RTX-3: one past the list", return_with, 4);
    check_call(with_list, "2C02 stayed next", "RTX-3: a negative point", return_with, -1);
    check_call(without_list, "point=0", "RTX-2: 0 needs no list", 0);
    check_call(without_list, "2C02 stayed point=0", "RTX-3: any other point does", 1);
    check_call(with_null_entries, "point=32767 2C02 stayed point=0", "RTX-2: the point is signed");
}

/* NOLINTNEXTLINE(misc-no-recursion): it is there to pile up frames. */
static __attribute__((noinline)) void descend(int depth)
{
    volatile char frame[100] = "";
    if (depth)
        descend(depth - 1);
    else
        mi_rtx(2);
    note_number("frame", frame[0]);
}

MI_PROGRAM(from_nested_call)
{
    descend(5);
}

static void return_3(void)
{
    mi_rtx(3);
}

static void just_return(void)
{
    note("internal");
}

MI_PROGRAM(from_internal, MI_ON(0x7001, MI_INTERNAL(return_3)),
           MI_ON(0x7002, MI_INTERNAL(just_return)))
{
    mi_set_exit(note_argument, "exit");
    mi_signal((uint16_t)mi_integer_argument(1));
    note("never");
}

MI_PROGRAM(give_storage)
{
    *(uintptr_t *)mi_argument(1) = (uintptr_t)__builtin_frame_address(0);
    mi_rtx(0);
}

static void check_storage(void)
{
    uintptr_t places[2] = {0, 1};
    for (int i = 0; i < 2; i++)
        mi_call(give_storage, &places[i]);
    check_equal(places[1], places[0], "RTX-1: the automatic storage is freed for the next call");
    for (int i = 0; i < 1000; i++)
        mi_call(from_internal, 0x7002), story[0] = 0;
    check_call(from_internal, "internal", "RTX-1: the handlers that it ends leave no trace",
               0x7002);
}

MI_PROGRAM(returning_handler, MI_ON(0x2C00, MI_BRANCH(0)), MI_ON(0x7009, MI_INTERNAL(return_3)))
{
    static int attempt;
    attempt = 0;
    if (mi_branch_point(0))
        note_id(NULL, mi_exception_id());
    attempt++;
    if (attempt <= 2)
        mi_rtx((int16_t)(attempt - 1));
    if (attempt == 3)
        mi_signal(0x7009);
    if (attempt == 4)
        mi_xctl(note_argument, MI_ARGUMENTS("never"));
    mi_resume();
}

MI_PROGRAM(with_returning_handler, MI_ON(0x7001, MI_EXTERNAL(returning_handler)))
{
    note_condition(mi_signal((uint16_t)mi_integer_argument(1)));
}

MI_PROGRAM(successor, NOTE_ALL)
{
    note_number("predecessors", mi_invocation_count((mi_program)mi_argument(2)));
    mi_rtx((int16_t)mi_integer_argument(1));
}

MI_PROGRAM(transferring, NOTE_ALL)
{
    mi_set_exit(note_argument, "exit");
    mi_set_return_handler(note_argument, "return handler");
    mi_xctl(NULL, NULL);
    mi_xctl(successor, MI_ARGUMENTS(mi_argument(1), transferring));
    note("never");
}

MI_PROGRAM(relay)
{
    if (mi_integer_argument(1))
        mi_xctl(relay, MI_ARGUMENTS(mi_integer_argument(1) - 1));
    note_number("alive", mi_invocation_count(relay));
}

static int first_of_thread(void *unused)
{
    (void)unused;
    mi_rtx(1);
    mi_rtx(0);
    note("never");
    return 9;
}

static jmp_buf in_constructor;

MI_PROGRAM(leave_pdeh, NOTE_ALL)
{
    note_id("PDEH", mi_exception_id());
    mi_resume();
    longjmp(in_constructor, 1);
}

static __attribute__((constructor)) void before_main(void)
{
    mi_set_pdeh(leave_pdeh);
    if (!setjmp(in_constructor))
        mi_rtx(0);
}

MI_MAIN(NOTE_ALL)
{
    check_story("PDEH:2C01 2C1A", "RTX-4, RTN-6: the base entry cannot return, or be resumed");
    check_points();
    check_call(with_list, "two", "RTX-1: from deep in C calls", from_nested_call, 0);
    check_call(with_list, "three", "RTX-1, RTX-7: from an internal handler", from_internal, 0x7001);
    check_call(with_list, "internal next", "RTX-1: a return in C is RTX 0", from_internal, 0x7002);
    check_storage();

    mi_set_pdeh(returning_handler);
    check_call(with_returning_handler, "2C01 2C01 2C01 2C01 handled",
               "RTX-6: an external handler cannot return, or transfer control", 0x7001);
    check_call(with_returning_handler, "2C01 2C01 2C01 2C01 handled", "RTX-6: nor the PDEH",
               0x7002);

    check_call(with_list, "2401 return handler predecessors=0 two",
               "RTX-7, INV-6: XCTL replaces its issuer, and keeps the return list", transferring,
               2);
    check_call(relay, "alive=1", "RTX-7: 40,000 XCTLs take no depth", 40000);

    thrd_t thread;
    int result = -1;
    mi_set_pdeh(noting_pdeh);
    thrd_create(&thread, first_of_thread, NULL);
    thrd_join(thread, &result);
    note_number("result", result);
    check_story("PDEH:2C02 result=0", "RTX-4: in another thread it ends that thread");
    mi_rtx(1);
    check_story("2C02", "RTX-4: the first invocation has no return list");
    return checks_done();
}
