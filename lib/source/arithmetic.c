/*
 * Arithmetic on numbers of any type. The translator does without this where it can see that C's own
 * integers are wide enough. If any operand is floating, so is the work; otherwise it is exact.
 */
#include "source/source.h"

void mirt_negate(struct mirt_number *number)
{
    number->is_negative = !number->is_negative;
    if (number->is_float)
        number->value = -number->value;
}

static void align_points(struct mirt_number *a, struct mirt_number *b)
{
    unsigned scale = a->scale > b->scale ? a->scale : b->scale;
    mirt_rescale(a, scale);
    mirt_rescale(b, scale);
}

static void add_aligned(struct mirt_number *a, const struct mirt_number *b)
{
    if (a->is_negative == b->is_negative) {
        mirt_add_magnitudes(a, b);
    } else if (mirt_compare_magnitudes(a, b) >= 0) {
        mirt_subtract_magnitudes(a, a, b);
    } else {
        mirt_subtract_magnitudes(a, b, a);
        a->is_negative = b->is_negative;
    }
}

static void multiply(struct mirt_number *a, const struct mirt_number *b)
{
    mirt_multiply_magnitudes(a, b);
    a->scale += b->scale;
    a->is_negative ^= b->is_negative;
}

/* Cutting the dividend short first does not change a quotient that is cut as well. */
static unsigned divide(struct mirt_number *a, const struct mirt_number *b, unsigned scale)
{
    if (!b->count)
        return MI_ZERO_DIVIDE;
    mirt_rescale(a, scale + b->scale);
    mirt_divide_magnitudes(a, b);
    a->scale = scale;
    a->is_negative ^= b->is_negative;
    return 0;
}

unsigned mirt_compare(struct mirt_number *a, struct mirt_number *b)
{
    if (a->is_float || b->is_float) {
        double x = mirt_as_double(a), y = mirt_as_double(b);
        return __builtin_isunordered(x, y) ? MIRT_UNORDERED : group_of((x > y) - (x < y));
    }
    align_points(a, b);
    mirt_negate(b);
    add_aligned(a, b);
    return group_of(!a->count ? 0 : a->is_negative ? -1 : 1);
}

static unsigned compute_floating(struct mirt_number *a, char operation, const struct mirt_number *b)
{
    unsigned exception =
        mi_compute_double_(&a->value, mirt_as_double(a), operation, mirt_as_double(b));
    a->is_float = true;
    a->is_inexact = exception == MI_FLOAT_INEXACT;
    return a->is_inexact ? 0 : exception;
}

unsigned mirt_compute(struct mirt_number *a, char operation, struct mirt_number *b,
                      struct mirt_type receiver)
{
    if (a->is_float || b->is_float || receiver.kind == MIRT_FLOAT)
        return compute_floating(a, operation, b);
    if (operation == '/') /* with one digit more, in case it is to be rounded */
        return divide(a, b,
                      1U + (receiver.kind == MIRT_PACKED || receiver.kind == MIRT_ZONED
                                ? receiver.size >> 8
                                : 0));
    if (operation == '*') {
        multiply(a, b);
        return 0;
    }
    align_points(a, b);
    if (mirt_digit_count(a) > DIGITS_MAX || mirt_digit_count(b) > DIGITS_MAX)
        return MI_DECIMAL_POINT_ALIGNMENT;
    if (operation == '-')
        mirt_negate(b);
    add_aligned(a, b);
    return 0;
}

unsigned mirt_divide(struct mirt_number *a, struct mirt_number *b, unsigned scale, bool rounds)
{
    struct mirt_number dividend = *a;
    TRY(divide(a, b, scale + 1));
    mirt_round(a, scale, rounds);
    multiply(b, a);
    mirt_negate(b);
    align_points(b, &dividend);
    add_aligned(b, &dividend);
    return 0;
}
