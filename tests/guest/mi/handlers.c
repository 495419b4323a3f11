/*
 * The three kinds of handler: where each runs, and what is left of the stack by then.
 * remi-levels: -O0 -O2 -O3
 */
#include "raw.h"
#include "story.h"

static mi_pointer enabler;

MI_PROGRAM(deep, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "exit:deep");
    divide_by_zero();
    note("deep");
}

MI_PROGRAM(shallow, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "exit:shallow");
    mi_call(deep);
    note("shallow");
}

static void call_shallow(void)
{
    enabler = mi_invocation(0);
    mi_set_exit(note_argument, "exit:enabler");
    mi_call(shallow);
    note("enabler");
}

static void note_stack(void)
{
    note_number("alive", mi_invocation_count(shallow) + mi_invocation_count(deep));
    for (int offset = 0; offset > -4; offset--)
        if (mi_same_pointer(mi_invocation(offset), enabler)) {
            note_number("enabler", offset);
            return;
        }
}

MI_PROGRAM(external)
{
    note_stack();
    note_number("arguments", mi_argument_count());
    note(mi_argument(1) ? (const char *)mi_argument(1) : "null");
    mi_resume();
}

static void internal(void)
{
    note_stack();
    note(mi_argument(1));
    mi_resume();
}

MI_PROGRAM(with_external, MI_ON(0x0C0B, MI_EXTERNAL(external), MI_USER_DATA("user data")))
{
    call_shallow();
}

MI_PROGRAM(with_no_user_data, MI_ON(0x0C0B, MI_EXTERNAL(external)))
{
    enabler = mi_invocation(0);
    divide_by_zero();
}

MI_PROGRAM(with_internal, MI_ON(0x0C0B, MI_INTERNAL(internal)))
{
    call_shallow();
}

MI_PROGRAM(with_branch_point, MI_ON(0x0C0B, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        note_stack();
    else
        call_shallow();
}

MI_PROGRAM(two_points, MI_ON(0x7001, MI_BRANCH(1)), MI_ON(0x7002, MI_BRANCH(255)), NOTE_ALL)
{
    mi_signal(0x7001);
    mi_branch_point(2);
    check_story("7001 3203", "SIG-13: a point must be declared, and matches once it is passed");

    if (mi_branch_point(1)) {
        note("stale");
        return;
    }
    if (mi_branch_point(1)) {
        note_id("one", mi_exception_id());
        return;
    }
    if (mi_branch_point(255)) {
        note_id("last", mi_exception_id());
        mi_signal(0x7001);
    }
    mi_signal(0x7002);
}

/* Leaves other values in every register that C expects a call to keep. */
MI_PROGRAM(scramble, RESIGNAL_ALL)
{
    __asm__ volatile("mov $-1, %%rbx\nmov $-1, %%rbp\nmov $-1, %%r12\nmov $-1, %%r13\n"
                     "mov $-1, %%r14\nmov $-1, %%r15\nfld1\nstd\nxor %%ecx, %%ecx\ndiv %%ecx"
                     :
                     :
                     : "memory");
}

static volatile long seeds[] = {3, 5, 7, 11, 13, 17};

MI_PROGRAM(looping, MI_ON(0x0C0B, MI_BRANCH(0)))
{
    const long a = seeds[0], b = seeds[1], c = seeds[2], d = seeds[3], e = seeds[4], f = seeds[5];
    volatile long rounds = 0;
    volatile long double sum = 0;
    mi_branch_point(0);
    sum += 0.5L;
    if (++rounds < 1000)
        mi_call(scramble);
    note_number("sum", (long)sum);
    note_number("locals", a * b * c * d * e * f);
    note_number("DF", (long)(__builtin_ia32_readeflags_u64() >> 10 & 1));
}

static void catch_within(void)
{
    if (mi_branch_point(1)) {
        note_id("within", mi_exception_id());
        mi_resume();
    }
    mi_signal(0x7002);
}

static void signal_7003(void)
{
    mi_signal(0x7003);
}

MI_PROGRAM(points_and_internals, MI_ON(0x7001, MI_INTERNAL(catch_within)),
           MI_ON(0x7002, MI_BRANCH(1)), MI_ON(0x7003, MI_BRANCH(0)),
           MI_ON(0x7004, MI_INTERNAL(signal_7003)), NOTE_ALL)
{
    note_condition(mi_signal(0x7001));
    mi_signal(0x7002);
    check_story("within:7002 handled 7002", "SIG-13: an internal handler's point lasts as it does");

    if (!mi_branch_point(0))
        mi_signal(0x7004);
    mi_resume();
    check_story("2C01", "SIG-13, RTN-2: a branch ends the internal handlers that began later");
}

int main(void)
{
    check_call(with_external, "alive=2 enabler=-3 arguments=1 user data deep shallow enabler",
               "SIG-14: an external handler is a new invocation, and none is cancelled");
    check_call(with_no_user_data, "alive=0 enabler=-1 arguments=1 null",
               "SIG-14: without user data its argument is null");
    check_call(with_internal, "exit:deep exit:shallow alive=0 enabler=0 argument enabler",
               "SIG-13: an internal handler runs in the enabler, after the exits", "argument");
    check_call(with_branch_point, "exit:deep exit:shallow alive=0 enabler=0",
               "SIG-13: so does a branch point");
    check_call(two_points, "last:7002 one:7001", "SIG-13: a point is where it was last passed");
    check_call(looping, "sum=500 locals=255255 DF=0",
               "SIG-13: a branch leaves the machine as C expects it, 1,000 times");
    mi_call(points_and_internals);
    return checks_done();
}
