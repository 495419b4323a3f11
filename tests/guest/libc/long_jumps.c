/*
 * setjmp and longjmp, across invocations and in an inner mode.
 * remi-levels: -O0 -O2
 */
#include <setjmp.h>
#include <vax.h>

#include "check.h"

static jmp_buf place;
static char exits[4];

MI_PROGRAM(note_exit)
{
    exits[strlen(exits)] = (char)mi_integer_argument(1);
    memset(place, 0, sizeof place);
}

MI_PROGRAM(inner)
{
    mi_set_exit(note_exit, 'i');
    longjmp(place, 7);
}

MI_PROGRAM(outer)
{
    mi_set_exit(note_exit, 'o');
    mi_call(inner);
}

MI_PROGRAM(jump_out)
{
    longjmp(place, 1);
}

MI_PROGRAM(signaller, MI_ON(0x7001, MI_EXTERNAL(jump_out)))
{
    mi_signal(0x7001);
}

VAX_SERVICE(EXECUTIVE, jump_inside)
{
    jmp_buf own;
    switch (setjmp(own)) {
    case 0:
        longjmp(own, 5);
    case 5:
        return vax_mode();
    default:
        return -1;
    }
}

static int value_after(mi_program program)
{
    int value = setjmp(place);
    if (value == 0)
        mi_call(program);
    return value;
}

int main(void)
{
    static int passes;
    int value = setjmp(place);
    if (passes++ == 0)
        longjmp(place, 0);
    check_equal(value, 1, "longjmp with 0 makes setjmp return 1");

    check_equal(value_after(outer), 7, "the value arrives, though an exit wiped the jmp_buf");
    check_text(exits, "io", "INV-8: longjmp cancels invocations, newest first");
    check_equal(mi_invocation_count(inner) + mi_invocation_count(outer), 0, "and they are gone");

    int jumps = 0;
    for (int round = 0; round < 1000; round++)
        jumps += value_after(signaller);
    check_equal(jumps, 1000, "INV-8: longjmp leaves a handler, so handlers do not pile up");
    check_equal(vax_chme(0), VAX_EXECUTIVE, "both work in executive mode");
    return checks_done();
}
