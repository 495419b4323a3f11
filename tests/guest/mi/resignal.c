/* An external handler passes its exception on. */
#include "raw.h"
#include "story.h"

static uint8_t options;
static int16_t start;
static struct mi_exception before, after;
static char payload[1000] = "payload", payload_after[sizeof payload];

MI_PROGRAM(pass_on, NOTE_ALL)
{
    TEMPLATE(attributes, 20);
    if (mi_exception().key == before.key) {
        note("back at the same handler");
        mi_resume();
    }
    before = mi_exception();
    mi_set_exit(note_argument, "exit:handler");
    put_pointer(attributes, mi_invocation(-1));
    attributes[16] = 0x80 | options;
    put(attributes + 18, 2, start);
    trap(SIGEXCP, attributes, 1);
    note("refused");
    mi_resume();
}

MI_PROGRAM(source, RESIGNAL_ALL)
{
    mi_set_exit(note_argument, "exit:source");
    note_condition(mi_signal((uint16_t)mi_integer_argument(1), MI_COMPARE("XY"), MI_DATA(payload)));
}

MI_PROGRAM(enabler, MI_ON(MI_ANY, MI_EXTERNAL(pass_on)), MI_ON(MI_ANY, RESUMED_BY("never")))
{
    mi_set_exit(note_argument, "exit:enabler");
    mi_call(source, mi_argument(1));
}

MI_PROGRAM(look)
{
    after = mi_exception();
    mi_exception_data(payload_after, sizeof payload_after);
    note_number("handlers", mi_invocation_count(pass_on));
    note_number("source", mi_same_pointer(after.source, mi_invocation(-1)));
    note_number("target", mi_same_pointer(after.target, mi_invocation(-3)));
    mi_resume();
}

MI_PROGRAM(older, MI_ON(0x7001, MI_EXTERNAL(look)), MI_ON(0x7002, MI_IGNORE),
           MI_ON(0x7003, MI_DEFER), MI_ON(0x7004, MI_BRANCH(0)), MI_ON(0x7001, RESUMED_BY("fifth")))
{
    unsigned id;
    if (mi_branch_point(0))
        note_id("branch", mi_exception_id());
    else
        mi_call(enabler, mi_argument(1));
    if (mi_take_deferred(3, &id))
        note_id("pending", id);
}

static void check_same_exception(void)
{
    check_call(older, "exit:handler handlers=0 source=1 target=1 handled",
               "SIG-16, RET-6: the handler is cancelled, and the enabler's caller is next", 0x7001);
    check(after.id == 0x7001 && strcmp(after.compare, "XY") == 0 && after.pc == before.pc &&
              after.data_size == sizeof payload &&
              memcmp(payload_after, payload, sizeof payload) == 0,
          "SIG-16: it is the same exception, and operand 2 is ignored");
    check(before.key != 0 && after.key == before.key, "RET-4: the key survives a resignal");
}

static void check_outcomes(void)
{
    check_call(older, "exit:handler ignored", "SIG-16: ignored, the source goes on", 0x7002);
    check_call(older, "exit:handler deferred pending:7003", "SIG-16: or deferred", 0x7003);
    check_call(older, "exit:handler exit:source exit:enabler branch:7004",
               "SIG-16, INV-6: a branch point cancels the rest", 0x7004);
    check_call(older, "exit:handler PDEH:7005 handled", "SIG-16, SIG-8: no match there", 0x7005);
    options = 0x40;
    check_call(older, "exit:handler ignored", "SIG-16: option 40 on the resignal", 0x7005);
    options = 0x20;
    start = 2;
    check_call(older, "exit:handler fifth:7001 handled", "SIG-16, SIG-5: a start", 0x7001);
    start = 6;
    check_call(older, "3801 refused exit:handler handled",
               "SIG-16, INV-5: a bad start cancels none", 0x7001);
}

MI_PROGRAM(relay, MI_ON(0x0C0B, RESIGNALLED_BY("relay")))
{
    if (mi_integer_argument(1) > 1)
        mi_call(relay, mi_integer_argument(1) - 1);
    else
        divide_by_zero();
    note("back");
}

MI_PROGRAM(ignoring, MI_ON(0x0C0B, MI_IGNORE))
{
    mi_call(relay, 3);
}

static void resignal_from_internal(void)
{
    mi_resignal();
    mi_resume();
}

MI_PROGRAM(plain, MI_ON(0x7001, MI_INTERNAL(resignal_from_internal)), MI_ON(0x7002, MI_BRANCH(0)),
           NOTE_ALL)
{
    mi_resignal();
    mi_signal(0x7001);
    if (!mi_branch_point(0))
        mi_signal(0x7002);
    mi_resignal();
}

MI_PROGRAM(calling_handler, MI_ON(0x7009, MI_INTERNAL(resignal_from_internal)))
{
    mi_call(plain);
    check_story("1602 1602 1602", "SIG-16: a handler's callee cannot resignal either");
    mi_signal(0x7009);
}

MI_PROGRAM(with_calling_handler, MI_ON(0x7010, MI_EXTERNAL(calling_handler)))
{
    mi_signal(0x7010);
}

MI_BOUND_PROGRAM(bound_handler)
{
    mi_push_cancel_handler(note_argument, "cancel:handler");
    mi_resignal();
}

MI_PROGRAM(with_bound_handler, MI_ON(0x7010, MI_EXTERNAL(bound_handler)))
{
    mi_signal(0x7010);
}

MI_PROGRAM(pdeh)
{
    after = mi_exception();
    note_id("PDEH", after.id);
    mi_resume();
}

MI_MAIN(MI_ON(0x7010, RESUMED_BY("main")), MI_ON(0x7011, RESIGNALLED_BY("main")))
{
    mi_set_pdeh(pdeh);
    check_same_exception();
    check_outcomes();
    check_call(ignoring, "relay:0C0B relay:0C0B relay:0C0B back back back",
               "SIG-16, MCH-7: a fault goes from handler to handler, and is resumed at last");
    check_call(plain, "1602 1602 1602", "SIG-16: only an external handler may resignal");
    check_call(with_calling_handler, "main:7010", "SIG-16: it may from an internal handler");
    check_call(with_bound_handler, "cancel:handler main:7010", "SIG-16: its cancel handlers run");

    mi_signal(0x7011, MI_NO_PDEH);
    check_story("main:7011 PDEH:7011", "SIG-16, SIG-11: from the first invocation, to the PDEH");
    check(mi_is_null(after.target), "RET-6: the target is then zero");
    return checks_done();
}
