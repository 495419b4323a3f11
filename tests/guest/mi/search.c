/* Which description takes an exception, and what its state then does. */
#include "raw.h"
#include "story.h"

MI_PROGRAM(by_id, MI_ON(0x7001, RESUMED_BY("exact")),
           MI_ON(MI_IDS(0x7101, 0x7200, 0x7301), RESUMED_BY("list")),
           MI_ON(0x7000, RESUMED_BY("class")), MI_ON(0x7002, RESUMED_BY("shadowed")),
           MI_ON(0x0001, RESUMED_BY("low")), MI_ON(0x0000, RESUMED_BY("any")))
{
    for (int i = 1; i <= mi_argument_count(); i++)
        mi_signal((uint16_t)mi_integer_argument(i));
}

MI_PROGRAM(by_compare, MI_ON(0x7001, MI_COMPARE("ABCD"), RESUMED_BY("four")),
           MI_ON(0x7001, MI_COMPARE("AB"), RESUMED_BY("two")),
           MI_ON(0x7001, MI_COMPARE("0123456789abcdef0123456789ABCDEF"), RESUMED_BY("all")),
           MI_ON(0x7001, RESUMED_BY("none")))
{
    mi_signal(0x7001, MI_COMPARE("ABCD"));
    mi_signal(0x7001, MI_COMPARE("ABCDE"));
    mi_signal(0x7001, MI_COMPARE("ABCX"));
    mi_signal(0x7001, MI_COMPARE("XBCD"));
    check_story("four:7001 four:7001 two:7001 none:7001", "SIG-7: a prefix matches");

    mi_signal(0x7001, MI_COMPARE("0123456789abcdef0123456789ABCDEF"));
    mi_signal(0x7001, MI_COMPARE("0123456789abcdef0123456789ABCDE?"));
    check_story("all:7001 none:7001", "SIG-7: the 32nd byte counts");

    struct mi_signal_attributes attributes = {.target = mi_invocation(0)};
    struct mi_exception_header data = {
        .size = 48, .id = {0x70, 0x01}, .compare_length = 3, .compare = "ABCD"};
    mi_sigexcp(&attributes, &data);
    check_story("two:7001", "SIG-7: a longer value never matches, whatever follows the signal's");
}

MI_PROGRAM(by_machine_compare, MI_ON(0x0C0B, MI_COMPARE("\0\0\0\0\0"), RESUMED_BY("five")),
           MI_ON(0x0C0B, MI_COMPARE("MCH\0"), RESUMED_BY("MCH")),
           MI_ON(0x0C0B, MI_COMPARE("\0\0\0\0"), RESUMED_BY("zeros")))
{
    divide_by_zero();
    mi_set_machine_compare(MI_MACHINE_COMPARE_MCH);
    divide_by_zero();
    mi_set_machine_compare(MI_MACHINE_COMPARE_ZEROS);
    divide_by_zero();
}

/* Its arguments are the target's offset, the options and the search start. */
MI_PROGRAM(issuer, MI_ON(0x7001, RESUMED_BY("issuer")), NOTE_ALL)
{
    note_condition(signal_to(mi_invocation((int)mi_integer_argument(1)), 0x7001,
                             (uint8_t)mi_integer_argument(2), (int16_t)mi_integer_argument(3)));
}

#define PASS_ARGUMENTS(program) mi_call(program, mi_argument(1), mi_argument(2), mi_argument(3))

MI_PROGRAM(middle, MI_ON(0x7001, RESUMED_BY("middle")), RESIGNAL_ALL)
{
    PASS_ARGUMENTS(issuer);
}

MI_PROGRAM(outer, MI_ON(0x7001, RESUMED_BY("outer1")), MI_ON(0x7001, RESUMED_BY("outer2")),
           MI_ON(0x7002, MI_IGNORE))
{
    PASS_ARGUMENTS(middle);
}

static void check_targets(void)
{
    check_call(outer, "issuer:7001 handled", "SIG-3, SIG-15: the issuer as target", 0, 0, 0);
    check_call(outer, "middle:7001 handled", "SIG-3: its caller as target", -1, 0, 0);
    check_call(outer, "outer1:7001 handled", "SIG-3: newer ones are not searched", -2, 0, 0);
    check_call(outer, "PDEH:7001 handled", "SIG-3, SIG-17: the base entry as target", -4, 0, 0);
    check_call(outer, "PDEH:7001 handled", "SIG-3: even with option 40", -4, 0x40, 0);
    check_call(outer, "outer2:7001 handled", "SIG-5: a start of 2", -2, 0x20, 2);
    check_call(outer, "outer1:7001 handled", "SIG-5: the start is the target's alone", -1, 0x20, 2);
    check_call(outer, "3801 handled", "SIG-5: the count is the target's", -1, 0x20, 3);
    check_call(outer, "3801 handled", "SIG-5: the base entry has no descriptions", -4, 0x20, 1);
    check_call(outer, "PDEH:7001 handled", "SIG-8: no match from the start on", -2, 0x20, 3);
    check_call(outer, "ignored", "SIG-8: the same with option 40", -2, 0x60, 3);
}

MI_PROGRAM(unprepared, MI_ON(0x7002, RESUMED_BY("other")))
{
    note_condition(mi_signal(0x7001));
    divide_by_zero();
}

MI_PROGRAM(prepared, MI_ON(MI_ANY, RESUMED_BY("caller")))
{
    mi_call(unprepared);
}

MI_PROGRAM(by_state, MI_ON(0x7001, RESUMED_BY("never"), MI_IGNORE),
           MI_ON(MI_IDS(0x7002, 0x7005), RESUMED_BY("never"), MI_DISABLE),
           MI_ON(0x7003, RESUMED_BY("never"), MI_RESIGNAL), MI_ON(0x7004, MI_DEFER),
           MI_ON(MI_IDS(0x7001, 0x7002, 0x7003), RESUMED_BY("next")))
{
    note_condition(mi_signal((uint16_t)mi_integer_argument(1)));
}

MI_PROGRAM(above_states, MI_ON(MI_ANY, RESUMED_BY("caller")))
{
    mi_call(by_state, mi_argument(1));
}

MI_PROGRAM(resignalling, RESIGNAL_ALL)
{
    if (mi_integer_argument(1) > 0)
        mi_call(resignalling, mi_integer_argument(1) - 1, mi_argument(2));
    else
        note_condition(mi_signal((uint16_t)mi_integer_argument(2), MI_NO_PDEH));
}

static void branch_on(unsigned id)
{
    struct mi_signal_attributes attributes = {.target = mi_invocation(0)};
    struct mi_exception_header data = {.size = 48, .id = {(uint8_t)(id >> 8), (uint8_t)id}};
    bool ignored = true, deferred = true;
    mi_sigexcpi(&attributes, &data, &ignored, &deferred);
    note_number("indicators", ignored * 10 + deferred);
    mi_sigexcpb(&attributes, &data, MI_IGNORED, was_ignored, MI_DEFERRED, was_deferred);
    note("fell through");
    return;
was_ignored:
    note("branched on ignored");
    return;
was_deferred:
    mi_sigexcpb(&attributes, &data, MI_IGNORED, was_ignored);
    note("branched on deferred");
}

MI_PROGRAM(conditions, MI_ON(0x7001, MI_IGNORE), MI_ON(0x7002, MI_DEFER), NOTE_ALL)
{
    branch_on((unsigned)mi_integer_argument(1));
}

static void check_states(void)
{
    check_call(above_states, "ignored", "SIG-9: IGNORE ends the search", 0x7001);
    check_call(above_states, "next:7002 handled", "SIG-10: DISABLE goes on to the next", 0x7002);
    check_call(above_states, "PDEH:7005 handled", "SIG-10: and not to the caller", 0x7005);
    check_call(above_states, "caller:7003 handled", "SIG-11: RESIGNAL goes to the caller", 0x7003);
    check_call(above_states, "deferred", "SIG-12, SIG-15: DEFER", 0x7004);
    check_call(resignalling, "main:7010 handled", "SIG-11: through 50 invocations", 50, 0x7010);
    check_call(resignalling, "ignored", "SIG-11: option 40 travels with it", 2, 0x7011);
    check_call(resignalling, "PDEH:7012 handled", "SIG-11: past the first, despite 40", 2, 0x7012);
    check_call(conditions, "indicators=10 branched on ignored", "SIG-15: ignored", 0x7001);
    check_call(conditions, "indicators=1 branched on deferred", "SIG-15: deferred", 0x7002);
    check_call(conditions, "7003 indicators=0 7003 fell through", "SIG-15: handled", 0x7003);
}

MI_MAIN(MI_ON(0x7010, RESUMED_BY("main")), MI_ON(0x7012, MI_RESIGNAL))
{
    check(mi_set_pdeh(note_and_resume) == NULL, "SIG-17: a process starts with no PDEH");
    check(mi_set_pdeh(noting_pdeh) == note_and_resume, "SIG-17: a new one replaces the last");

    check_call(by_id, "exact:7001 class:7002", "SIG-5: the first in order wins", 0x7001, 0x7002);
    check_call(by_id, "list:7101 list:72FF list:7301 any:7102", "SIG-6: each ID of a list counts",
               0x7101, 0x72FF, 0x7301, 0x7102);
    check_call(by_id, "class:7000 class:70FF any:7100 any:0170 low:0001 any:0002 any:0000",
               "SIG-6: only a description's ID is generic", 0x7000, 0x70FF, 0x7100, 0x0170, 0x0001,
               0x0002, 0x0000);
    mi_call(by_compare);
    check_call(by_machine_compare, "zeros:0C0B MCH:0C0B zeros:0C0B",
               "SIG-7: a machine exception has four zeros, or MCH and a zero");
    check_targets();
    check_call(prepared, "PDEH:7001 handled PDEH:0C0B", "SIG-8: no match is not the caller's turn");
    check_states();
    return checks_done();
}
