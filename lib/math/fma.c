/* x * y + z with one rounding. The sum is worked out in integers, since not every CPU has FMA. */
#include "math/errors.h"
#include "math/rounding.h"

/* A term that ends this many bits below the other counts only by its sign. */
#define NEGLIGIBLE 256

/* x and y are finite and not 0, and z is finite. */
static struct exact exact_sum(struct parts x, struct parts y, struct parts z)
{
    bool is_negative = x.is_negative != y.is_negative;
    int exponent = x.exponent + y.exponent;
    if (!z.mantissa || z.exponent < exponent - NEGLIGIBLE)
        z.exponent = exponent - NEGLIGIBLE;
    else if (exponent < z.exponent - NEGLIGIBLE)
        exponent = z.exponent - NEGLIGIBLE;

    int last = exponent < z.exponent ? exponent : z.exponent;
    struct big sum, addend;
    big_set(&sum, (uint128)x.mantissa * y.mantissa);
    big_set(&addend, z.mantissa);
    _remi_big_scale(&sum, exponent - last, 0);
    _remi_big_scale(&addend, z.exponent - last, 0);
    is_negative ^= _remi_big_add(&sum, &addend, is_negative != z.is_negative);

    /* Terms that cancel give +0, except when rounding down. */
    return _remi_shorten(sum.size ? is_negative : rounding_mode() == FE_DOWNWARD, &sum, last);
}

/* With a factor of 0, an infinity or a NaN, there is nothing to round. */
static long double special_sum(long double x, long double y, long double z)
{
    if (isnan(z) || (isinf(z) && isfinite(x) && isfinite(y)))
        return z;
    return REPORTED(x * y + z, x, y, HAS_ZEROS);
}

#define DEFINE(suffix, type)                                                  \
    WEAK type fma##suffix(type x, type y, type z)                             \
    {                                                                         \
        if (!isfinite(x) || !isfinite(y) || !isfinite(z) || x == 0 || y == 0) \
            return (type)special_sum(x, y, z);                                \
        struct exact sum = exact_sum(parts_of(x), parts_of(y), parts_of(z));  \
        raise_exceptions(_remi_round(&z, sizeof z, sum, rounding_mode()));    \
        return z;                                                             \
    }
FOR_EACH_TYPE(DEFINE)
