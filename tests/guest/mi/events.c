/*
 * Events, and programs that cannot be invoked.
 * remi-options: --privileged
 */
#include "raw.h"
#include "story.h"
#include <remi.h>
#include <setjmp.h>
#include <threads.h>
#include <vax.h>

#define SIGEVT 0x0345
#define MNEVT 0x0371

static jmp_buf place;

static uint8_t own_mechanism(void)
{
    struct {
        struct mi_stack_header header;
        struct mi_stack_entry entries[8];
    } stack = {.header.size = sizeof stack};
    mi_matinvs(&stack);
    return stack.entries[stack.header.count - 1].mechanism;
}

MI_PROGRAM(on_event, NOTE_ALL)
{
    note_number("event", mi_integer_argument(1));
    note_number("data", mi_integer_argument(2));
    if (mi_integer_argument(1) == 1) {
        note_number("mechanism", own_mechanism());
        mi_rtx(1);
        mi_rtx(-1);
    }
    if (mi_integer_argument(1) == 3) {
        mi_signal_event(2, 0);
        note("still here");
    }
    mi_rtx(0);
    note("never");
}

MI_PROGRAM(with_events, NOTE_ALL)
{
    TEMPLATE(template, 16);
    put(template, 4, 1);
    put(template + 8, 8, (intptr_t)on_event);
    trap(MNEVT, template, 0);
    put(template + 8, 8, 77);
    note_number("reached", trap(SIGEVT, template, 0));
    check_story("event=1 data=77 mechanism=3 2C02 2C02 reached=1",
                "INV-12, RTX-5: a handler is an invocation, and returns to the interrupted point");
    template[7] = 1;
    trap(SIGEVT, template, 0);
    trap(MNEVT, template, 0);
    check_story("3801 3801", "INV-5: the events' reserved bytes");

    mi_monitor_event(2, on_event);
    mi_monitor_event(3, on_event);
    vax_enable_asts(false);
    mi_signal_event(2, 5);
    mi_signal_event(2, 6);
    note("held");
    vax_enable_asts(true);
    check_story("held event=2 data=5 event=2 data=6", "INV-12: events queue as ASTs do");
    mi_signal_event(3, 0);
    check_story("event=3 data=0 still here event=2 data=0", "INV-12: and run one at a time");

    mi_monitor_event(2, NULL);
    note_number("reached", mi_signal_event(2, 0));
    check_story("reached=0", "INV-12: a monitor can be ended");
}

static int signal_from_thread(void *unused)
{
    (void)unused;
    return mi_signal_event(4, 9);
}

static thrd_t handled_on;

MI_PROGRAM(note_thread)
{
    handled_on = thrd_current();
}

static void check_other_thread(void)
{
    thrd_t thread;
    int reached = 0;
    mi_monitor_event(4, note_thread);
    thrd_create(&thread, signal_from_thread, NULL);
    thrd_join(thread, &reached);
    check(reached == 1 && thrd_equal(handled_on, thrd_current()),
          "INV-12: the handler runs on the monitor's thread");
}

MI_PROGRAM(escaping, RESIGNAL_ALL)
{
    mi_signal(0x7001);
}

MI_PROGRAM(with_escaping_event, MI_ON(0x7001, MI_BRANCH(0)))
{
    static int rounds;
    mi_monitor_event(5, escaping);
    if (mi_branch_point(0))
        note("cancelled");
    if (rounds++ < 2)
        mi_signal_event(5, 0);
}

static void plain_function(void)
{
    note("never");
}

MI_PROGRAM(note_failure)
{
    void *program = mi_argument(2);
    note(program == plain_function  ? "failed:handler"
         : program == note_argument ? "failed:exit"
                                    : "?");
}

MI_PROGRAM(with_no_program, MI_ON(0x7001, MI_EXTERNAL(plain_function)), NOTE_ALL)
{
    note_condition(mi_signal(0x7001));
}

/* The kernel's first allocation after this is the one that starting the exit needs. */
MI_PROGRAM(without_memory, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "never");
    remi_fail_allocation(1);
    longjmp(place, 1);
}

MI_PROGRAM(with_memory)
{
    mi_set_exit(note_argument, "older exit");
    mi_call(without_memory);
}

MI_PROGRAM(with_failing_exit)
{
    if (setjmp(place))
        note("landed");
    else
        mi_call(with_memory);
}

int main(void)
{
    mi_call(with_events);
    check_other_thread();
    check_call(with_escaping_event, "cancelled cancelled", "INV-12: cancelling one ends its AST");

    mi_set_pdeh(noting_pdeh);
    mi_monitor_event(0x00100101, note_failure);
    check_call(with_no_program, "failed:handler PDEH:7001 handled",
               "INV-7: a handler that cannot be invoked gives the event, and the PDEH its turn");
    check_call(with_failing_exit, "failed:exit older exit landed",
               "INV-7: so does an exit, and the cancellation goes on");
    return checks_done();
}
