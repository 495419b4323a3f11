/* CALLX, arguments, invocation counts, and what is each invocation's own. */
#include "raw.h"
#include "story.h"
#include <setjmp.h>
#include <threads.h>

MI_PROGRAM(note_arguments, NOTE_ALL)
{
    int count = mi_argument_count();
    note_number("count", count);
    if (count) {
        note_number("first", mi_integer_argument(1));
        note_number("last", mi_integer_argument(count));
    }
    note_number("past", mi_integer_argument(count + 1));
    mi_argument(0);
    mi_argument(-1);
}

MI_PROGRAM(ask_for_one, NOTE_ALL)
{
    mi_argument(1);
}

static void plain_function(void)
{
    note("never");
}

#define NO_MORE "0801 past=0 0801 0801"

MI_PROGRAM(check_operands, NOTE_ALL)
{
    check_call(note_arguments, "count=0 " NO_MORE, "INV-2: no list, and no arguments");
    check_call(note_arguments, "count=3 first=-5 last=7 " NO_MORE, "INV-2: three", -5, 6, 7);

    check_call(note_arguments, "count=16 first=1 last=16 " NO_MORE, "INV-2: mi_call's most", 1, 2,
               3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16);

    uintptr_t list[256] = {255, [1] = 1, [255] = 255};
    trap(0x0283, note_arguments, list);
    check_story("count=255 first=1 last=255 " NO_MORE, "INV-2: 255, by CALLX's op code");

    mi_callx(ask_for_one, UNMAPPED, NULL);
    check_story("0601", "INV-2: a bad list faults the callee when it asks");
    mi_call(NULL);
    mi_call(plain_function);
    mi_call((mi_program)UNMAPPED);
    check_story("2401 2201 2201", "INV-2: only a program can be called");
}

enum ending {
    BY_RETURN,
    BY_XCTL,
    BY_BRANCH_POINT,
    BY_INTERNAL,
    BY_RTNEXCP,
    BY_LONGJMP,
    BY_THREAD_EXIT,
    ENDINGS
};

static jmp_buf place;
static long most_alive;

MI_PROGRAM(nothing)
{
}

MI_PROGRAM(counted, RESIGNAL_ALL)
{
    long ending = mi_integer_argument(1);
    most_alive = mi_invocation_count(counted);
    if (most_alive < 3)
        mi_call(counted, ending);
    if (ending == BY_XCTL)
        mi_xctl(nothing, NULL);
    if (ending == BY_LONGJMP)
        longjmp(place, 1);
    if (ending == BY_THREAD_EXIT)
        thrd_exit(0);
    if (ending != BY_RETURN)
        mi_signal((uint16_t)(0x7000 + ending));
}

MI_PROGRAM(resume_enabler)
{
    mi_resume_at(-4);
}

static void resume_here(void)
{
    mi_resume();
}

MI_PROGRAM(counting, MI_ON(0x7000 + BY_BRANCH_POINT, MI_BRANCH(0)),
           MI_ON(0x7000 + BY_INTERNAL, MI_INTERNAL(resume_here)),
           MI_ON(0x7000 + BY_RTNEXCP, MI_EXTERNAL(resume_enabler)))
{
    if (mi_branch_point(0))
        return;
    if (!setjmp(place))
        mi_call(counted, mi_argument(1));
}

static int count_in_thread(void *ending)
{
    return mi_call(counting, ending);
}

static void check_counts(void)
{
    for (intptr_t ending = 0; ending < ENDINGS; ending++) {
        thrd_t thread;
        most_alive = 0;
        thrd_create(&thread, count_in_thread, (void *)ending);
        thrd_join(thread, NULL);
        note_number("", most_alive * 10 + mi_invocation_count(counted));
    }
    check_story("=30 =30 =30 =30 =30 =30 =30", "INV-2: three calls add 3; any end takes them off");
    check_equal(mi_invocation_count(resume_enabler), 0, "INV-2: a handler's count too");
}

static int switch_in_thread(void *state);

MI_PROGRAM(switching, MI_ON(0x7001, RESUMED_BY("first")), MI_ON(0x7001, RESUMED_BY("second")))
{
    mi_signal(0x7001);
    mi_set_state(1, (int)mi_integer_argument(1));
    if (mi_integer_argument(1) == MI_STATE_DISABLE) {
        thrd_t thread;
        mi_call(switching, MI_STATE_IGNORE);
        thrd_create(&thread, switch_in_thread, (void *)MI_STATE_DEFER);
        thrd_join(thread, NULL);
    }
    note_condition(mi_signal(0x7001));
}

static int switch_in_thread(void *state)
{
    return mi_call(switching, state);
}

/* Writes over all that lies between its own frame and its caller's locals, return address too. */
MI_PROGRAM(overwrite_stack, RESIGNAL_ALL)
{
    volatile char *end = mi_argument(1);
    __asm__ volatile("mov %%rsp, %%rdi\nmov %0, %%rcx\nsub %%rdi, %%rcx\nmov $0xFF, %%al\n"
                     "rep stosb\nxor %%esp, %%esp\nxor %%edi, %%edi\nmov %1, %%eax\nsyscall"
                     :
                     : "S"(end), "i"(RTX)
                     : "memory");
}

static void check_stack_is_out_of_reach(void)
{
    mi_pointer before = mi_invocation(0);
    char *sp;
    __asm__ volatile("mov %%rsp, %0" : "=r"(sp));
    mi_call(overwrite_stack, sp);
    check(mi_same_pointer(before, mi_invocation(0)) && mi_invocation_count(overwrite_stack) == 0,
          "INV-1: RTX needs nothing from the C stack");
}

MI_MAIN(NOTE_ALL)
{
    mi_call(check_operands);
    check_counts();
    check_call(switching, "first:7001 first:7001 ignored first:7001 deferred second:7001 handled",
               "INV-3: MODEXCPD reaches no recursive call or thread", MI_STATE_DISABLE);
    check_call(switching, "first:7001 ignored", "INV-3: nor the next call", MI_STATE_IGNORE);
    check_stack_is_out_of_reach();

    note_number("base", !mi_is_null(mi_invocation(-1)));
    mi_invocation(-2);
    mi_invocation(1);
    check_story("base=1 2C1A 3801", "INV-1: below main is the base entry, and then nothing");
    return checks_done();
}
