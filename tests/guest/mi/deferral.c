/* Exceptions that wait for TESTEXCP. */
#include "raw.h"
#include "story.h"

#define TESTEXCP 0x104A

static void note_pending(int description)
{
    unsigned id;
    if (mi_take_deferred(description, &id))
        note_id("pending", id);
    else
        note("none");
}

MI_PROGRAM(sender)
{
    note_condition(mi_signal(0x7001, MI_TO_CALLER, MI_COMPARE("AB"), MI_BYTES("hello", 5)));
}

static void check_receiver(void)
{
    TEMPLATE(receiver, 128);
    prepare_receiver(receiver, 128, 128);
    check_equal(trap(TESTEXCP, receiver, 1), 0, "SIG-12: nothing is pending at first");
    check(get(receiver + 4, 4) == 0 && is_filled(receiver + 8, 120, 0xEE),
          "SIG-12: then 0 bytes are available, and no more is written");

    check_call(sender, "deferred", "SIG-12: the condition goes to the issuer");
    put(receiver, 4, 7);
    trap(TESTEXCP, receiver, 1);
    check_story("3803", "SIG-12, INV-5: a refused TESTEXCP leaves it pending");
    put(receiver, 4, 128);
    check_equal(trap(TESTEXCP, receiver, 1), 1, "SIG-12: it waits in the target");
    check(memcmp(receiver + 4, "\x6E\0\0\0\x70\x01\x02\0AB", 10) == 0 &&
              memcmp(receiver + 48, "hello\0\0\0\0\0\0\0\0\0\0", 16) == 0,
          "SIG-12: TESTEXCP's receiver is laid out as RETEXCPD's");
    check(is_filled(receiver + 64, 16, 0), "RET-5: its source has ended, and is null");
    check(holds_pointer(receiver + 80, mi_invocation(0)), "RET-6: its target");
}

MI_PROGRAM(deferring, MI_ON(0x7000, MI_DEFER), MI_ON(0x0C00, MI_DEFER),
           MI_ON(0x7100, MI_DEFER, MI_NO_DATA), NOTE_ALL)
{
    check_receiver();

    note_condition(mi_signal(0x7001));
    note_condition(mi_signal(0x7002));
    note_pending(2);
    note_pending(1);
    note_pending(1);
    check_story("deferred deferred none pending:7001 none",
                "SIG-12: the first stays in its own description, until it is tested");

    mi_signal(0x7003);
    divide_by_zero();
    mi_set_state(1, MI_STATE_DEFER);
    note_pending(1);
    note_pending(2);
    check_story("none pending:0C0B", "SIG-12, MCH-7: MODEXCPD discards its description's alone");

    mi_signal(0x7101);
    note_pending(3);
    check_story("pending:0000", "SIG-12, RET-8: one that keeps no data is pending all the same");

    mi_take_deferred(4, NULL);
    mi_take_deferred(0, NULL);
    mi_take_deferred(5, NULL);
    check_story("1601 1601 1601", "SIG-12: TESTEXCP needs a description that defers");
}

MI_PROGRAM(recursive, MI_ON(0x7001, MI_DEFER))
{
    note_pending(1);
    mi_signal(0x7001);
    if (mi_argument_count())
        mi_call(recursive);
    if (mi_argument_count())
        note_pending(1);
}

int main(void)
{
    mi_call(deferring);
    check_call(recursive, "none none pending:7001", "SIG-12, INV-3: it is one invocation's", 1);
    check_call(recursive, "none", "RET-9: it is lost when that invocation ends");
    return checks_done();
}
