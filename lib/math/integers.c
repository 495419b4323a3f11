/* Rounding to a whole number. For a double or a float, newlib has floor, ceil, trunc and round. */
#include <limits.h>

#include "math/errors.h"
#include "math/rounding.h"

/* Raises no exception. */
static long double whole(long double x, int mode)
{
    struct parts parts = parts_of(x);
    if (parts.exponent >= 0)
        return x;
    int fraction_bits = parts.exponent < -65 ? 65 : -parts.exponent;
    long double size = (uint64_t)drop_bits(parts.mantissa, fraction_bits, parts.is_negative, mode);
    return __builtin_copysignl(size, x);
}

static long to_long(long double x)
{
    if (isgreaterequal(x, (long double)LONG_MIN) && x <= LONG_MAX)
        return (long)x;
    raise_exceptions(FE_INVALID);
    return LONG_MIN;
}

WEAK long double floorl(long double x)
{
    return whole(x, FE_DOWNWARD);
}

WEAK long double ceill(long double x)
{
    return whole(x, FE_UPWARD);
}

WEAK long double truncl(long double x)
{
    return whole(x, FE_TOWARDZERO);
}

WEAK long double roundl(long double x)
{
    return whole(x, HALF_AWAY);
}

WEAK long double rintl(long double x)
{
    __asm__ volatile("frndint" : "+t"(x));
    return x;
}

#define DEFINE(suffix, type)                                              \
    WEAK type nearbyint##suffix(type x)                                   \
    {                                                                     \
        return (type)whole(x, rounding_mode());                           \
    }                                                                     \
    WEAK type modf##suffix(type x, __typeof__(x) *integer)                \
    {                                                                     \
        *integer = (type)whole(x, FE_TOWARDZERO);                         \
        return (type)__builtin_copysignl(isinf(x) ? 0 : x - *integer, x); \
    }                                                                     \
    WEAK long lrint##suffix(type x)                                       \
    {                                                                     \
        return to_long(rintl(x));                                         \
    }                                                                     \
    WEAK long long llrint##suffix(type x)                                 \
    {                                                                     \
        return to_long(rintl(x));                                         \
    }                                                                     \
    WEAK long lround##suffix(type x)                                      \
    {                                                                     \
        return to_long(whole(x, HALF_AWAY));                              \
    }                                                                     \
    WEAK long long llround##suffix(type x)                                \
    {                                                                     \
        return to_long(whole(x, HALF_AWAY));                              \
    }
FOR_EACH_TYPE(DEFINE)
