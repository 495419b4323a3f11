/*
 * Exceptions in handlers, and retries that go round more than once.
 * remi-levels: -O0 -O2 -O3
 */
#include "raw.h"
#include "story.h"

static void note_held(const char *who, int option)
{
    struct mi_exception_header header = {.size = sizeof header};
    mi_retexcpd(&header, option);
    note_id(who, (unsigned)header.id[0] << 8 | header.id[1]);
}

static void count_down(void)
{
    note_held("in", MI_FOR_INTERNAL);
    if (mi_exception_id() > 0x7001)
        mi_signal((uint16_t)(mi_exception_id() - 1));
    note_held("out", MI_FOR_INTERNAL);
    mi_resume();
}

MI_PROGRAM(internals, MI_ON(0x7000, MI_INTERNAL(count_down)))
{
    note_condition(mi_signal(0x7003));
}

MI_PROGRAM(external_count_down, MI_ON(0x7000, MI_EXTERNAL(external_count_down)))
{
    note_held("in", MI_FOR_EXTERNAL);
    if (mi_exception_id() > 0x7001)
        mi_signal((uint16_t)(mi_exception_id() - 1));
    note_held("out", MI_FOR_EXTERNAL);
    mi_resume();
}

MI_PROGRAM(externals, MI_ON(0x7000, MI_EXTERNAL(external_count_down)))
{
    note_condition(mi_signal(0x7003));
}

static void within_external(void)
{
    note_held("branch", MI_FOR_BRANCH_POINT);
    note_held("internal", MI_FOR_INTERNAL);
    note_held("external", MI_FOR_EXTERNAL);
    note_id("newest", mi_exception_id());
    return_to_offset((int32_t)(intptr_t)mi_argument(1), RESUME);
}

MI_PROGRAM(all_three, MI_ON(0x7002, MI_BRANCH(0)), MI_ON(0x7003, MI_INTERNAL(within_external)))
{
    if (!mi_branch_point(0))
        mi_signal(0x7002);
    mi_signal(0x7003);
    note("handler");
    mi_resume();
}

MI_PROGRAM(with_all_three, MI_ON(0x7001, MI_EXTERNAL(all_three)),
           MI_ON(0x7011, MI_EXTERNAL(all_three), MI_USER_DATA((void *)-1)))
{
    note_condition(mi_signal((uint16_t)mi_integer_argument(1)));
}

static void unstack_inner(void)
{
    mi_unstack();
    note_held("left with", MI_FOR_INTERNAL);
    mi_resume();
}

static void outer_internal(void)
{
    mi_signal(0x7002);
    note("never");
}

MI_PROGRAM(unstacking, MI_ON(0x7001, MI_INTERNAL(outer_internal)),
           MI_ON(0x7002, MI_INTERNAL(unstack_inner)))
{
    note_condition(mi_signal(0x7001));
}

MI_PROGRAM(failing_handler)
{
    divide_by_zero();
    mi_resume();
}

MI_PROGRAM(passing_handler, RESIGNAL_ALL)
{
    divide_by_zero();
    mi_resume();
}

MI_PROGRAM(with_failing_handlers, MI_ON(0x7001, MI_EXTERNAL(failing_handler)),
           MI_ON(0x7002, MI_EXTERNAL(passing_handler)), MI_ON(0x0C0B, RESUMED_BY("enabler")))
{
    mi_signal(0x7001);
    mi_signal(0x7002);
}

static int retries;

static void retry_twice(void)
{
    note_id(NULL, mi_exception_id());
    if (++retries % 3)
        mi_retry();
    mi_resume();
}

MI_PROGRAM(external_retry_twice)
{
    retry_twice();
}

MI_PROGRAM(takes_arguments, RESIGNAL_ALL)
{
    note_number("sum", mi_integer_argument(1) + mi_integer_argument(2));
    if (retries % 3 < 2)
        divide_by_zero();
    retries++;
    mi_rtx(2);
}

static void raise_each_way(void)
{
    note_condition(mi_signal(0x7001));
    divide_by_zero();
    mi_retexcpd(NULL, 0);
    mi_call_with_returns(takes_arguments, (first, second), 40, 2);
first:
    note("wrong point");
second:
    return;
}

MI_PROGRAM(retry_inside, MI_ON(MI_ANY, MI_INTERNAL(retry_twice)))
{
    raise_each_way();
}

MI_PROGRAM(retry_outside, MI_ON(MI_ANY, MI_EXTERNAL(external_retry_twice)))
{
    raise_each_way();
}

MI_PROGRAM(retry_by_pdeh)
{
    raise_each_way();
}

#define RETRIED "7001 7001 7001 handled 0C0B 0C0B 0C0B 2401 2401 2401 "
#define NESTED "in:7003 in:7002 in:7001 out:7001 out:7002 out:7003 handled"
#define ALL_THREE "branch:7002 internal:7003 external:"

int main(void)
{
    mi_set_pdeh(noting_pdeh);
    check_call(internals, NESTED, "INV-11, RTN-4, RET-9: internal handlers nest");
    check_call(externals, NESTED, "INV-11, RET-9: external handlers nest");
    check_call(with_all_three, ALL_THREE "7001 newest:7003 handler handled",
               "RET-1, RTN-4: one invocation holds all three kinds, and ends the internal", 0x7001);
    check_call(with_all_three, ALL_THREE "7011 newest:7003 handled",
               "RTN-5: or both handlers at once, by addressing an older one", 0x7011);
    check_call(unstacking, "left with:7001 handled", "RTN-11: unstack ends the newest alone");
    check_call(with_failing_handlers, "PDEH:0C0B enabler:0C0B",
               "INV-11: a fault in an external handler starts its search there");

    check_call(retry_inside, RETRIED "sum=42 0C0B sum=42 0C0B sum=42",
               "RTN-7: retry of a SIGEXCP, a fault, a refusal, and a CALLX with both its lists");
    check_call(retry_outside, RETRIED "sum=42 0C0B sum=42 0C0B sum=42",
               "RTN-7: the same from an external handler");
    mi_set_pdeh(external_retry_twice);
    check_call(retry_by_pdeh, RETRIED "sum=42 0C0B 0C0B 0C0B",
               "RTN-7: the PDEH retries the interrupted invocation");
    return checks_done();
}
