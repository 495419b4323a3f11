/*
 * Checked arithmetic and indexing.
 * remi-levels: -O0 -O2 -O3
 */
#include "story.h"
#include <float.h>
#include <limits.h>
#include <math.h>

/* Runs the operation on a receiver that holds 99, and notes what is in it afterwards. */
#define TRY(type, operation, ...)          \
    do {                                   \
        type receiver = 99;                \
        operation(&receiver, __VA_ARGS__); \
        note_number("", (long)receiver);   \
    } while (0)

MI_PROGRAM(sums, NOTE_ALL)
{
    TRY(int8_t, mi_add, 100, 27);
    TRY(int8_t, mi_add, 100, 28);
    TRY(uint8_t, mi_subtract, 0, 1);
    TRY(int16_t, mi_multiply, 300, 300);
    TRY(uint32_t, mi_copy, -1);
    check_story("=127 0C0A =-128 0C0A =255 0C0A =24464 0C0A =4294967295",
                "MCH-4, RTN-9: size, and resuming stores the truncated result");
    TRY(long, mi_add, ULONG_MAX, LONG_MIN);
    TRY(long, mi_add, LONG_MAX, 1);
    check_story("=9223372036854775807 0C0A =-9223372036854775808",
                "MCH-4: the exact result counts, whatever the operands' types");
}

MI_PROGRAM(quotients, NOTE_ALL)
{
    TRY(int, mi_divide, -7, 2);
    TRY(int, mi_remainder, -7, 2);
    TRY(int, mi_divide, 7, 0);
    TRY(int, mi_remainder, 7, 0);
    check_story("=-3 =-1 0C0B =99 0C0B =99", "MCH-4: zero divide, and resuming stores nothing");
    TRY(int, mi_divide, INT_MIN, -1);
    TRY(long, mi_remainder, LONG_MIN, -1);
    TRY(int, mi_divide, -6, 2U);
    check_story("0C0A =-2147483648 =0 =-3", "MCH-4: the quotient that does not fit");
}

MI_PROGRAM(indexes, NOTE_ALL)
{
    static const int table[3] = {10, 11, 12};
    for (int i = -1; i <= 3; i++)
        note_number("", MI_AT(table, i));
    note_number("", (long)mi_index(0, 0));
    check_story("0603 =10 =10 =11 =12 0603 =10 0603 =0", "MCH-4: range, and resuming gives 0");
}

MI_PROGRAM(floats, NOTE_ALL)
{
    TRY(double, mi_float_multiply, DBL_MAX, 2);
    TRY(float, mi_float_add, FLT_MAX, FLT_MAX);
    TRY(double, mi_float_divide, DBL_MIN, 3e10);
    TRY(double, mi_float_subtract, INFINITY, INFINITY);
    TRY(float, mi_float_divide, 1, 0);
    TRY(double, mi_float_divide, 10, 3);
    check_story("0C06 =99 0C06 =99 0C07 =99 0C09 =99 0C0E =99 =3", "MCH-4: the floating-point IDs");

    TRY(float, mi_float_add, 1e300, 0);
    TRY(float, mi_float_multiply, 1, 1e-300);
    check_story("0C06 =99 0C07 =99", "MCH-4: an operand that a float cannot hold");

    double third = 0, half = 0;
    mi_enable_float_exceptions(MI_ENABLE_INEXACT);
    mi_float_divide(&third, 1, 3);
    mi_float_divide(&half, 1, 2);
    mi_enable_float_exceptions(0);
    note_number("rounded", third == 1.0 / 3 && half == 0.5);
    check_story("0C0D rounded=1", "MCH-4, RTN-9: inexact once enabled, and resuming stores it");
}

static int divisor, position;
static double scale;

static void mend(void)
{
    struct mi_exception exception = mi_exception();
    struct mi_message message = {0};
    mi_find_message(&message, exception.key);
    note_id(message.class == MI_MESSAGE_FROM_MACHINE ? "machine" : "signal", exception.id);
    divisor = exception.id == 0x0C0B ? 1 : 100;
    position--;
    scale = 0.5;
    mi_retry();
}

MI_PROGRAM(mending, MI_ON(MI_ANY, MI_COMPARE("\0\0\0\0"), MI_INTERNAL(mend)))
{
    divisor = 0;
    TRY(int8_t, mi_divide, 1200, divisor);
    position = 6;
    note_number("", (long)mi_index(position, 5));
    scale = 0;
    TRY(double, mi_float_divide, 4, scale);
}

MI_PROGRAM(passing_over, MI_ON(0x0C0A, MI_DEFER), MI_ON(MI_ANY, MI_IGNORE))
{
    TRY(uint8_t, mi_add, 200, 100);
    note_number("pending", mi_take_deferred(1, NULL));
    TRY(int, mi_divide, 1, 0);
}

int main(void)
{
    mi_call(sums);
    mi_call(quotients);
    mi_call(indexes);
    mi_call(floats);
    check_call(mending,
               "machine:0C0B machine:0C0A =12 machine:0603 machine:0603 =4 machine:0C0E =8",
               "MCH-4, RTN-7: they are machine exceptions, and a retry reads the operands again");
    check_call(passing_over, "=44 pending=1 =99", "MCH-7: DEFER and IGNORE act as resume");
    return checks_done();
}
