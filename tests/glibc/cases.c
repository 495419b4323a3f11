/* What the makers of cases share. Usage: cases SEED ROUNDS [with-zones] */
#include "cases.h"

#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static uint64_t state;

/* SplitMix64 */
uint64_t any_bits(void)
{
    uint64_t bits = state += 0x9E3779B97F4A7C15;
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9;
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB;
    return bits ^ bits >> 31;
}

int between(int least, int most)
{
    return least + (int)(any_bits() % (uint64_t)(most - least + 1));
}

const char *one_of(const char *const *list)
{
    int last = 0;
    while (list[last + 1])
        last++;
    return list[between(0, last)];
}

static long double times_two_to(long double x, int twos)
{
    long double factor = twos < 0 ? 0.5L : 2;
    for (int left = abs(twos); left; left /= 2) {
        x *= left % 2 ? factor : 1;
        factor *= left > 1 ? factor : 1;
    }
    return x;
}

/* Up to 64 random bits, between 1 and 2. Short ones make ties when they are rounded. */
static long double any_mantissa(void)
{
    int zeros = between(0, 2) ? 0 : between(0, 63);
    return (long double)((any_bits() | 1UL << 63) >> zeros << zeros) * 0x1p-63L;
}

static long double any_size(int exponent_max, int precision)
{
    static const long double edges[] = {0, 0.5, 1, 1.5, 2, 2.5, 0x1p31, 0x1p63, INFINITY, NAN};
    long double mantissa = any_mantissa();
    switch (between(0, 11)) {
    case 0:
        return edges[between(0, COUNT_OF(edges) - 1)];
    case 1:
        return between(0, 400) / 2.0L;
    case 2:
        return 1 + times_two_to(mantissa - 1.5L, -between(1, precision));
    case 3:
        return times_two_to(times_two_to(mantissa, 3 - exponent_max), -between(0, precision + 1));
    case 4:
        return times_two_to(mantissa, exponent_max - between(1, 3));
    case 5:
    case 6:
        return times_two_to(mantissa, between(2 - exponent_max, exponent_max - 1));
    case 7:
        return times_two_to(mantissa, between(-70, 70));
    case 8:
        return times_two_to(mantissa, between(5, 14));
    default:
        return times_two_to(mantissa, between(-5, 5));
    }
}

long double any_number(size_t size)
{
    fesetround(FE_TONEAREST);
    long double x = size == sizeof(float)    ? (float)any_size(FLT_MAX_EXP, FLT_MANT_DIG)
                    : size == sizeof(double) ? (double)any_size(DBL_MAX_EXP, DBL_MANT_DIG)
                                             : any_size(LDBL_MAX_EXP, LDBL_MANT_DIG);
    return between(0, 2) ? x : -x;
}

const char *any_rounding(void)
{
    static const int modes[] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
    static const char *const names[] = {"nearest", "up", "down", "toward-zero"};
    int index = between(0, 1) ? 0 : between(0, 3);
    fesetround(modes[index]);
    return names[index];
}

void append(char *text, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vsprintf(text + strlen(text), format, values);
    va_end(values);
}

void begin_case(const char *group, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    printf("%s\t", group);
    vprintf(format, values);
    putchar('\t');
    va_end(values);
    errno = 0;
}

void end_case(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    vprintf(format, values);
    putchar('\n');
    va_end(values);
    fesetround(FE_TONEAREST);
}

const char *error_name(void)
{
    static const struct {
        int number;
        const char *name;
    } known[] = {{0, "-"},           {EDOM, "EDOM"},     {ERANGE, "ERANGE"},
                 {EINVAL, "EINVAL"}, {EILSEQ, "EILSEQ"}, {EOVERFLOW, "EOVERFLOW"}};
    for (size_t index = 0; index < COUNT_OF(known); index++)
        if (errno == known[index].number)
            return known[index].name;
    return "other";
}

const char *bits_of(long double x)
{
    static char texts[4][24];
    static size_t next;
    char *text = texts[next++ % COUNT_OF(texts)];
    union {
        long double value;
        struct {
            uint64_t mantissa;
            uint16_t sign_and_exponent;
        };
    } bits = {x};
    sprintf(text, "%04x:%016lx", bits.sign_and_exponent, bits.mantissa);
    return isnan(x) ? "nan" : text;
}

int main(int count, char **arguments)
{
    if (count < 3)
        return 2;
    state = strtoul(arguments[1], NULL, 10);
    int rounds = (int)strtol(arguments[2], NULL, 10);
    make_text_cases(rounds);
    make_math_cases(rounds);
    make_time_cases(rounds, count > 3);
    make_pattern_cases(rounds);
    return 0;
}
