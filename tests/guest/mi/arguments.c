/*
 * A program's own function reads its arguments from what CALLX handed over, and any other function
 * asks the kernel. Both must give the same.
 *
 * remi-levels: -O0 -O2
 */
#include "story.h"

static __attribute__((noipa)) long asked_for(int number)
{
    long value = mi_integer_argument(number);
    __asm__ volatile(""); /* so that this is no tail call */
    return value;
}

MI_PROGRAM(note_all, NOTE_ALL)
{
    note_number("count", mi_argument_count());
    for (int number = 0; number <= mi_argument_count() + 1; number++) {
        note_number("own", mi_integer_argument(number));
        note_number("asked", asked_for(number));
    }
}

MI_PROGRAM(change_list, NOTE_ALL)
{
    struct mi_arguments *list = mi_argument(1);
    ((volatile uintptr_t *)list->values)[1] = 9;
    note_number("own", mi_integer_argument(2));
    note_number("asked", asked_for(2));
    list->count = 1;
    note_number("count", mi_argument_count());
    note_number("own", mi_integer_argument(2));
}

static volatile int ten = 10;

/* For these two locals together, the compiler moves the frame and copies its return address. */
MI_PROGRAM(with_moved_frame, NOTE_ALL)
{
    _Alignas(64) char aligned[64];
    char varying[ten];
    __asm__ volatile("" : : "r"(aligned), "r"(varying) : "memory");
    note_number("own", mi_argument_count() * 10 + mi_integer_argument(1));
}

static __attribute__((noipa)) void soil_stack(void)
{
    char bytes[4096];
    memset(bytes, 0x11, sizeof bytes);
    __asm__ volatile("" : : "r"(bytes) : "memory");
}

static __attribute__((noipa)) void call_from_lower(int bytes)
{
    char room[bytes];
    __asm__ volatile("" : : "r"(room) : "memory");
    soil_stack();
    mi_call(with_moved_frame, 7, 8);
}

/* A plain C call of a program makes no invocation, so it reads its caller's arguments. */
MI_PROGRAM(call_in_c, NOTE_ALL)
{
    note_all();
    __asm__ volatile("");
}

MI_PROGRAM(transfer)
{
    mi_xctl(note_all, MI_ARGUMENTS(7));
}

static void read_in_handler(void)
{
    note_number("handler", mi_integer_argument(1));
    mi_resume();
}

MI_PROGRAM(fault_inside, MI_ON(MI_ZERO_DIVIDE, MI_INTERNAL(read_in_handler)))
{
    divide_by_zero();
    note_number("after", mi_integer_argument(1));
}

#define NOT_PASSED "0801 own=0 0801 asked=0"
#define JUST_SEVEN "count=1 " NOT_PASSED " own=7 asked=7 " NOT_PASSED

int main(void)
{
    check_call(note_all, "count=2 " NOT_PASSED " own=5 asked=5 own=-6 asked=-6 " NOT_PASSED,
               "INV-2: the program and its helper read the same, and neither reads past the ends",
               5, -6);
    mi_callx(note_all, NULL, NULL);
    check_story("count=0 " NOT_PASSED " " NOT_PASSED, "INV-2: a null list has no arguments");
    check_call(call_in_c, JUST_SEVEN, "INV-2: a C call passes none of its own", 7);
    check_call(transfer, JUST_SEVEN, "INV-2: XCTL's replace CALLX's", 1, 2, 3);
    check_call(fault_inside, "handler=4 after=4", "INV-2: an internal handler has its invocation's",
               4);

    uintptr_t list[] = {2, (uintptr_t)list, 8};
    mi_callx(change_list, (const struct mi_arguments *)list, NULL);
    check_story("own=9 asked=9 count=1 0801 own=0",
                "INV-2: the list is the caller's, and not a copy");

    for (int bytes = 16; bytes <= 64; bytes += 16)
        call_from_lower(bytes);
    check_story("own=27 own=27 own=27 own=27",
                "INV-2: a program whose frame is realigned has them too");
    return checks_done();
}
