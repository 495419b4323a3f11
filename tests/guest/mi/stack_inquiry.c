/* MATINVS and FNDRINVN, on a stack that has an invocation of every MI mechanism. */
#include "raw.h"
#include "story.h"
#include <setjmp.h>

#define MATINVS 0x0546

static TEMPLATE(receiver, 16 + 128 * 16);
static jmp_buf place;
MI_GROUP(group);

static const uint8_t *entry(int number)
{
    return receiver + 16 + 128 * (number - 1);
}

static void find(int start, int range, int by, int options, uint64_t value)
{
    TEMPLATE(search, 32);
    int offset;
    put(search, 4, start);
    put(search + 4, 4, range);
    search[8] = (uint8_t)by;
    search[9] = (uint8_t)options;
    put(search + 16, 8, (int64_t)value);
    if (mi_fndrinvn(&offset, search))
        note_number("", offset);
    else
        note("none");
}

void inquire(void), bound(void);

static void check_fndrinvn(void)
{
    find(0, -99, 1, 0, 0x04);
    find(-2, -99, 1, 0, 0x04);
    find(-11, 99, 1, 0, 0x04);
    check_story("=-7 =-5 =4", "INV-1: FNDRINVN's offset is from the start, negative for older");
    find(0, -6, 1, 0, 0x04);
    find(0, -7, 1, 0, 0x04);
    find(0, INT32_MIN, 1, 0, 0x00);
    check_story("none =-7 none", "INV-1: it keeps to its range, and stops above the base entry");
    find(0, -99, 1, 0, 0x03);
    find(0, -99, 1, 0x80, 0x03);
    find(0, -99, 1, 0x40, 0x03);
    check_story("=0 none =-1", "INV-1: it can skip the start, or look for a mismatch");
    find(0, -99, 2, 0, get(entry(2) + 52, 4));
    find(0, -99, 3, 0, (uintptr_t)bound);
    find(0, -99, 4, 0, get(entry(4) + 60, 4));
    check_story("=-10 =-8 =-8", "INV-1: by mark, by program and by group");
    find(1, -1, 1, 0, 0);
    find(-12, -1, 1, 0, 0);
    find(0, -1, 5, 0, 0);
    find(0, -1, 1, 1, 0);
    check_story("3801 none 2C1A none 3801 none 3801 none", "INV-5: what it refuses");
}

MI_PROGRAM(inquire, NOTE_ALL)
{
    prepare_receiver(receiver, sizeof receiver, 16 + 130);
    trap(MATINVS, receiver, 0);
    check(get(receiver + 4, 4) == 16 + 12 * 128 && get(receiver + 8, 4) == 12 &&
              receiver[16 + 130] == 0xEE,
          "INV-1: MATINVS counts them all, and writes what fits");

    prepare_receiver(receiver, sizeof receiver, sizeof receiver);
    trap(MATINVS, receiver, 0);
    bool is_in_order = true;
    for (int number = 1; number <= 12; number++) {
        note_id(NULL, (unsigned)entry(number)[50] << 8 | entry(number)[51]);
        is_in_order &= get(entry(number) + 48, 2) == (uint64_t)number &&
                       (number == 1 || get(entry(number) + 52, 4) > get(entry(number - 1) + 52, 4));
    }
    check_story("0501 0101 0201 0A02 0401 0E01 0901 0101 0801 0A02 0B01 0301",
                "INV-1, INV-13: each entry's mechanism and type, oldest first");
    check(is_in_order && get(receiver + 12, 4) == get(entry(12) + 52, 4),
          "INV-1: numbers and marks count up, to the mark counter");
    check(get(entry(4) + 32, 8) == (uintptr_t)bound && entry(13)[0] == 0xEE, "INV-1: its program");
    check(get(entry(4) + 60, 4) != get(entry(1) + 60, 4) &&
              get(entry(2) + 60, 4) == get(entry(1) + 60, 4),
          "INV-9: its group's mark");
    const uint8_t *suspended = (const uint8_t *)get(entry(12) + 64, 8);
    check(memcmp(suspended, "\x0F\x05", 2) == 0 &&
              get(entry(12) + 56, 4) == (uintptr_t)suspended - (uintptr_t)inquire + 1,
          "RET-7: its suspend point and instruction address");
    check_fndrinvn();
}

MI_PROGRAM(cancel_handler)
{
    mi_monitor_event(1, inquire);
    mi_signal_event(1, 0);
}

MI_BOUND_PROGRAM(with_cancel_handler, RESIGNAL_ALL)
{
    mi_push_cancel_handler(cancel_handler);
    mi_signal(0x7002);
}

MI_PROGRAM(exit_program, MI_ON(0x7002, MI_BRANCH(0)))
{
    if (!mi_branch_point(0))
        mi_call(with_cancel_handler);
}

MI_PROGRAM(with_exit)
{
    mi_set_exit(exit_program);
    longjmp(place, 1);
}

MI_PROGRAM(return_handler)
{
    if (!setjmp(place))
        mi_call(with_exit);
}

MI_PROGRAM(pdeh)
{
    mi_set_return_handler(return_handler);
    mi_resume();
}

MI_PROGRAM(external)
{
    mi_signal(0x7001);
    mi_resume();
}

MI_BOUND_PROGRAM_IN(group, bound, MI_ON(0x7001, MI_EXTERNAL(external)))
{
    mi_signal(0x7001);
}

MI_PROGRAM(successor)
{
    mi_call(bound);
}

MI_PROGRAM(transferring)
{
    mi_xctl(successor, NULL);
}

MI_PROGRAM(called)
{
    mi_call(transferring);
}

int main(void)
{
    mi_set_pdeh(pdeh);
    mi_call(called);
    check_equal(checks_run, 11, "INV-1: the inquiry ran");
    return checks_done();
}
