/* mi_copy between integers and floating point. remi-levels: -O0 -O2 */
#include "story.h"
#include <math.h>

#define check_copy(type, value, wanted, raised, name) \
    do {                                              \
        type receiver = 7;                            \
        mi_copy(&receiver, value);                    \
        note_number("right", receiver == (wanted));   \
        check_story(raised "right=1", name);          \
    } while (0)

MI_MAIN(NOTE_ALL)
{
    check_copy(int, 41.9, 41, "", "MCH-4: a double loses its fraction");
    check_copy(int, -41.9F, -41, "", "MCH-4: a negative float does so toward zero");
    check_copy(unsigned, -0.5, 0, "", "MCH-4: so -0.5 fits an unsigned receiver");
    check_copy(int, 1e-300, 0, "", "MCH-4: a tiny value is 0");
    check_copy(int, 2147483647.5, INT32_MAX, "", "MCH-4: the largest that fits");
    check_copy(int, 2147483648.0, INT32_MIN, "0C0A ", "MCH-4, RTN-9: the next is truncated");
    check_copy(long, -0x1p63, INT64_MIN, "", "MCH-4: the lowest long fits");
    check_copy(uint64_t, 0x1p64L - 1, UINT64_MAX, "", "MCH-4: a long double keeps 64 bits");
    check_copy(uint64_t, 0x1p64 + 0x1p12, 0x1000, "0C0A ", "MCH-4: past them, the low ones stay");
    check_copy(long, -1e300, 0, "0C0A ", "MCH-4: however large it is");
    check_copy(int, INFINITY, 7, "0C09 ", "MCH-4: an infinity is invalid, and nothing is stored");
    check_copy(int, NAN, 7, "0C09 ", "MCH-4: so is a NaN");
    check_copy(double, 42, 42.0, "", "MCH-4: an integer becomes a double");
    check_copy(float, 0.1, 0.1F, "", "MCH-4: a double is rounded to a float");
    check_copy(float, 1e300, 7, "0C06 ", "MCH-4: unless it overflows");

    struct {
        unsigned field : 3;
    } bits = {5};
    check_copy(char, bits.field++, 5, "", "MCH-4: a bit field is an integer");
    check_equal(bits.field, 6, "MCH-4: the value is evaluated once");
    return checks_done();
}
