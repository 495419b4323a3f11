/* Who may issue RTNEXCP, what it may address, and where control then goes. */
#include "raw.h"
#include "story.h"

/* The handlers below run this, and resume if it returns. */
static void (*script)(void);
static int signals;

static void run_script(void)
{
    script();
    note("refused");
    mi_resume();
}

MI_PROGRAM(external, NOTE_ALL)
{
    run_script();
}

MI_PROGRAM(source, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "exit:source");
    note("call");
    if (signals++ == 0)
        mi_signal(0x7001);
    note("source");
}

MI_PROGRAM(enabler, MI_ON(0x7001, MI_EXTERNAL(external)))
{
    mi_set_exit(note_argument, "exit:enabler");
    mi_call(source);
    note("enabler");
}

MI_PROGRAM(internal_enabler, MI_ON(0x7001, MI_INTERNAL(run_script)), NOTE_ALL)
{
    mi_set_exit(note_argument, "exit:enabler");
    mi_call(source);
    note("enabler");
}

/* In `external`, the offsets are: source -1, enabler -2, main -3, the base entry -4. */
static int32_t offset;
static uint8_t action;

static void by_offset(void)
{
    return_to_offset(offset, action);
}

static void by_pointer(void)
{
    return_to_pointer(mi_invocation(offset), action);
}

static void check_return(mi_program program, void (*how)(void), int32_t to, uint8_t with,
                         const char *wanted, const char *name)
{
    script = how;
    offset = to;
    action = with;
    signals = 0;
    check_call(program, wanted, name);
}

#define REFUSED(id) "call " id " refused source enabler"

static void with_reserved_bits(void)
{
    static const uint8_t bad[][3] = {{1, 5, 0},    {0, 5, 1},    {0, 0x0D, 0}, {0, 0x15, 0},
                                     {0, 0x25, 0}, {0, 0x45, 0}, {0, 0x85, 0}};
    TEMPLATE(template, 32);
    memset(template, 0xFF, sizeof template);
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        memcpy(template + 16, bad[i], 3);
        trap(RTNEXCP, template, 0);
    }
    memset(template + 4, 0x55, 12);
    memcpy(template + 16, "\0\x05", 3);
    trap(RTNEXCP, template, 0);
}

static void check_external(void)
{
    check_return(enabler, by_offset, -1, RESUME, "call source enabler", "RTN-1: by offset");
    check_return(enabler, by_pointer, -1, RESUME, "call source enabler", "RTN-1: by pointer");
    check_return(enabler, with_reserved_bits, 0, 0,
                 "call 3801 3801 3801 3801 3801 3801 3801 source enabler",
                 "RTN-1: reserved bits are checked; bytes 4 to 15 and from 19 on are not");
    check_return(enabler, by_offset, 0, RESUME, REFUSED("2C01"), "RTN-3: itself, by offset");
    check_return(enabler, by_pointer, 0, RETRY, REFUSED("2C01"), "RTN-3: itself, by pointer");
    check_return(enabler, by_offset, -2, RESUME, "call exit:source enabler",
                 "RTN-5: resuming the enabler cancels the source, and goes on after the CALLX");
    check_return(enabler, by_pointer, -3, RESUME, "call exit:source exit:enabler",
                 "RTN-5: it may resume one that is older than the enabler");
    check_return(enabler, by_offset, 1, RESUME, REFUSED("3801"), "RTN-6: a positive offset");
    check_return(enabler, by_offset, -4, RESUME, REFUSED("2C1A"), "RTN-6: the base entry");
    check_return(enabler, by_offset, -5, RESUME, REFUSED("2C1A"), "RTN-6: beyond it");
    check_return(enabler, by_offset, -65537, RESUME, REFUSED("2C1A"), "RTN-6: all 32 bits count");
    check_return(enabler, by_offset, INT32_MIN, RESUME, REFUSED("2C1A"), "RTN-6: the least");
    check_return(enabler, by_pointer, -4, RESUME, REFUSED("1603"), "RTN-1: the base's pointer");
    check_return(enabler, by_offset, -2, RETRY, "call exit:source call source enabler",
                 "RTN-7: retrying the enabler runs its CALLX again");
    check_return(enabler, by_offset, -1, RETRY, REFUSED("3801"), "RTN-7: not a newer one");
    check_return(enabler, by_offset, -3, RETRY, REFUSED("3801"), "RTN-7: nor an older one");
    check_return(enabler, by_offset, -1, UNSTACK | RESUME, "call source enabler",
                 "RTN-11: an external handler's unstack bit is ignored");
    check_return(enabler, by_offset, -1, UNSTACK, REFUSED("3801"), "RTN-11: so this is a retry");
}

static void unstack_and_return(void)
{
    TEMPLATE(receiver, 16);
    return_to_offset(offset, UNSTACK | action);
    note("unstacked");
    put(receiver, 4, 16);
    trap(RETEXCPD, receiver, 1);
    return_to_offset(0, RESUME);
    mi_rtx(0);
}

static void check_internal(void)
{
    check_return(internal_enabler, by_offset, 0, RESUME, "call exit:source enabler",
                 "RTN-4: an internal handler resumes its own invocation");
    check_return(internal_enabler, by_pointer, 0, RETRY, "call exit:source call source enabler",
                 "RTN-4, RTN-7: or retries it");
    check_return(internal_enabler, by_offset, -1, RESUME, "call exit:source exit:enabler",
                 "RTN-5: or resumes an older one, which cancels its own");
    check_return(internal_enabler, by_offset, -1, RETRY, "call exit:source 3801 refused enabler",
                 "RTN-7: but cannot retry that");
    check_return(internal_enabler, unstack_and_return, 0, RESUME,
                 "call exit:source unstacked 1602 2C01",
                 "RTN-11: unstack ends the handler, and goes on after the RTNEXCP");
    check_return(internal_enabler, unstack_and_return, 99, RETRY,
                 "call exit:source unstacked 1602 2C01", "RTN-11: whatever the address");
}

MI_PROGRAM(no_handler, MI_ON(0x7001, MI_BRANCH(0)), NOTE_ALL)
{
    return_to_offset(0, RESUME);
    return_to_offset(-1, RESUME);
    return_to_offset(0, UNSTACK);
    if (!mi_branch_point(0))
        mi_signal(0x7001);
    return_to_offset(-1, RESUME);
}

static void call_no_handler(void)
{
    mi_call(no_handler);
}

static void resume_if_allowed(void)
{
    mi_resume();
    mi_unstack();
    mi_rtx(0);
}

MI_BOUND_PROGRAM(bound, MI_ON(0x7001, MI_INTERNAL(resume_if_allowed)), NOTE_ALL)
{
    mi_signal(0x7001);
}

MI_BOUND_PROGRAM(bound_handler, NOTE_ALL)
{
    mi_resume();
    mi_resignal();
}

MI_PROGRAM(with_bound_handler, MI_ON(0x7001, MI_EXTERNAL(bound_handler)))
{
    note_condition(mi_signal(0x7001));
}

static void check_issuers(void)
{
    check_call(no_handler, "2C01 2C01 2C01 2C01", "RTN-2: no handler, or only a branch point");
    check_return(enabler, call_no_handler, 0, 0, REFUSED("2C01 2C01 2C01 2C01"),
                 "RTN-2: a handler's callee has no right to it");
    check_call(bound, "2C01 2C01", "RTN-2: nor has a bound program's internal handler");
    check_call(with_bound_handler, "2C01 ignored", "RTN-2: nor a bound external handler");
}

MI_MAIN(MI_ON(0x7001, MI_IGNORE))
{
    check_external();
    check_internal();
    check_issuers();
    return checks_done();
}
