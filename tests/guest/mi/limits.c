/* At each limit and one past it, and running out of stack and of memory. */
#include "story.h"
#include <remi.h>
#include <stdlib.h>
#include <threads.h>

static long deepest, exits_run;

MI_PROGRAM(count_exit)
{
    exits_run++;
}

MI_PROGRAM(descend, RESIGNAL_ALL)
{
    deepest++;
    mi_set_exit(count_exit);
    mi_call(descend);
}

MI_PROGRAM(too_deep, MI_ON(0x1C03, MI_BRANCH(0)), MI_ON(0x1C03, RESUMED_BY("external")))
{
    deepest = 2;
    exits_run = 0;
    if (mi_integer_argument(1) && mi_branch_point(0))
        note_id("branch", mi_exception_id());
    else
        mi_call(descend);
    note_number("deepest", deepest);
    note_number("exits", exits_run);
}

#define FIVE(n)                                                                \
    MI_ON(n, MI_IGNORE), MI_ON((n) + 1, MI_IGNORE), MI_ON((n) + 2, MI_IGNORE), \
        MI_ON((n) + 3, MI_IGNORE), MI_ON((n) + 4, MI_IGNORE)
#define FIFTY(n)                                                                            \
    FIVE(n), FIVE((n) + 5), FIVE((n) + 10), FIVE((n) + 15), FIVE((n) + 20), FIVE((n) + 25), \
        FIVE((n) + 30), FIVE((n) + 35), FIVE((n) + 40), FIVE((n) + 45)

MI_PROGRAM(most_descriptions, FIFTY(0x7001), FIFTY(0x7033), FIFTY(0x7065), FIFTY(0x7097),
           FIFTY(0x70C9), MI_ON(0x70FB, MI_IGNORE), MI_ON(0x70FC, MI_IGNORE),
           MI_ON(0x70FD, MI_IGNORE), MI_ON(0x70FE, MI_IGNORE), NOTE_ALL)
{
    note_condition(mi_signal(0x70FE));
    mi_signal(0x70FF);
    mi_signal(0x7001, MI_FROM(255));
    mi_signal(0x7001, MI_FROM(256));
    mi_set_state(256, MI_STATE_DEFER);
    mi_set_state(255, MI_STATE_DEFER);
    note_condition(mi_signal(0x70FF));
}

static int nesting;

static void nest(void)
{
    if (++nesting < 128)
        mi_signal(0x7001 + nesting % 2);
    mi_resume();
}

MI_PROGRAM(nest_outside, MI_ON(0x7001, MI_INTERNAL(nest)), MI_ON(0x7002, MI_EXTERNAL(nest_outside)))
{
    nest();
}

MI_PROGRAM(most_handlers, MI_ON(0x7001, MI_EXTERNAL(nest_outside)))
{
    nesting = 0;
    mi_signal(0x7001);
    note_number("nested", nesting);
}

MI_PROGRAM(nothing)
{
}

MI_PROGRAM(most_monitors, NOTE_ALL)
{
    for (uint32_t id = 1; id <= 1024; id++)
        mi_monitor_event(id, nothing);
    note("1024");
    mi_monitor_event(1025, nothing);
    for (uint32_t id = 1; id <= 1024; id++)
        mi_monitor_event(id, NULL);
}

static volatile bool forever = true;

/* NOLINTNEXTLINE(misc-no-recursion): it is there to fill the stack. */
static __attribute__((noinline)) int use_stack(size_t frame_size)
{
    volatile char frame[frame_size];
    frame[0] = 1;
    return forever ? use_stack(frame_size) + frame[0] : 0;
}

MI_PROGRAM(overflow, RESIGNAL_ALL)
{
    mi_set_exit(count_exit);
    use_stack((size_t)mi_integer_argument(1));
}

static void leave_overflow(void)
{
    note_id("internal", mi_exception_id());
    mi_rtx(0);
}

MI_PROGRAM(after_overflow, NOTE_ALL)
{
    char text[16];
    snprintf(text, sizeof text, "%.1f", 1.5);
    note_id(text, mi_exception_id());
    mi_resume();
    mi_resume_at(-2);
}

MI_PROGRAM(overflow_inside, MI_ON(0x2C1D, MI_INTERNAL(leave_overflow)))
{
    use_stack(1000);
}

MI_PROGRAM(overflow_outside, MI_ON(0x2C1D, MI_EXTERNAL(after_overflow)))
{
    mi_call(overflow, 100);
}

MI_PROGRAM(overflow_often, MI_ON(0x2C1D, MI_BRANCH(0)))
{
    static const size_t frames[] = {1, 5000, 100000, 1 << 20, 1 << 30};
    volatile size_t round = 0;
    exits_run = 0;
    mi_branch_point(0);
    if (round < 10)
        mi_call(overflow, frames[round++ % 5]);
    note_number("exits", exits_run);
}

/* Each frame is so large that the stack runs out before the invocations do. */
MI_PROGRAM(overflow_by_calls, RESIGNAL_ALL)
{
    volatile char frame[3000];
    frame[0] = 0;
    mi_call(overflow_by_calls, frame);
}

MI_PROGRAM(catching, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        note_id(NULL, mi_exception_id());
    else
        mi_call((mi_program)mi_argument(1), 1000);
}

static int overflow_in_thread(void *unused)
{
    (void)unused;
    return mi_call(catching, overflow);
}

static void check_overflows(void)
{
    check_call(overflow_often, "exits=10",
               "MCH-6: overflow again and again, by frames of any size");
    for (int round = 0; round < 2; round++) {
        check_call(overflow_inside, "internal:2C1D", "MCH-6: an internal handler has room to run");
        check_call(overflow_outside, "1.5:2C1D 1604",
                   "MCH-6, RTN-10: an overflow cannot be resumed");
    }
    check_call(catching, "2C1D", "MCH-6: overflow by CALLX", overflow_by_calls);
}

/* A new thread has a stack that nothing has touched, so its pages count against the quota. */
static void check_quota(void)
{
    thrd_t thread;
    remi_set_quota((remi_statistics().process_pages + 512) * 4096);
    void *too_much = malloc(4 << 20), *enough = malloc(1 << 20);
    check(!too_much && enough, "MCH-6: past its quota, malloc gives null");
    free(too_much);
    exits_run = 0;
    thrd_create(&thread, overflow_in_thread, NULL);
    thrd_join(thread, NULL);
    check_story("2E01", "MCH-6: and a stack that cannot grow 2E01");
    check_equal(exits_run, 1, "MCH-6, INV-6: an exit has room to run even then");
    free(enough);
}

int main(void)
{
    check_call(too_deep, "external:1C03 deepest=32767 exits=0",
               "MCH-6: 32,767 invocations; one more is 1C03, whose handler has room", false);
    uint64_t objects = remi_statistics().kernel_objects;
    check_call(too_deep, "branch:1C03 deepest=32767 exits=32765", "INV-6: cancelling them", true);
    check_call(most_descriptions, "ignored 70FF 7001 3801 1601 deferred",
               "SIG-5: 255 descriptions");
    check_call(most_handlers, "nested=128", "INV-11: 128 nested handlers");
    check_call(most_handlers, "nested=128", "INV-11: and again");
    check_call(most_monitors, "1024 1C03", "INV-12: 1,024 monitors");
    check_overflows();
    check_equal(remi_statistics().kernel_objects, objects, "INV-1: none of that leaks");
    check_quota();
    return checks_done();
}
