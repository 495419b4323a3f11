/* Powers, logarithms and hyperbolic functions of a long double. */
#include "math/quad.h"

/* Past this, 1 is lost beside x * x. */
#define HUGE_ROOT 0x1p60L

/* To this power, every long double but 0 and 1 is out of range. */
#define FAR 0x1p100L

static quad exponential(long double x, quad log_of_base)
{
    if (isinf(x))
        return x > 0 ? x : 0;
    return _remi_quad_exp((fabsl(x) > FAR ? copysignl(FAR, x) : x) * log_of_base);
}

LONG_FUNCTION(expl, exponential(x, 1), NEVER_ZERO)
LONG_FUNCTION(exp2l, exponential(x, LN_2), NEVER_ZERO)
LONG_FUNCTION(exp10l, exponential(x, LN_10), NEVER_ZERO)
LONG_FUNCTION(expm1l, x == INFINITY ? x : _remi_quad_expm1(x), NEVER_ZERO)

static quad logarithm(long double x)
{
    return x == 0 ? -1 / fabsl(x) : x < 0 ? invalid(x) : isinf(x) ? x : _remi_quad_log(x);
}

LONG_FUNCTION(logl, logarithm(x), HAS_ZEROS)
LONG_FUNCTION(log2l, logarithm(x) / LN_2, HAS_ZEROS)
LONG_FUNCTION(log10l, logarithm(x) / LN_10, HAS_ZEROS)
LONG_FUNCTION(log1pl, x <= -1 || isinf(x) ? logarithm(1 + x) : _remi_quad_log1p(x), NEVER_ZERO)

static quad with_sign_of(long double x, quad size)
{
    return signbit(x) ? -size : size;
}

/* x is not negative, and y is not 0. */
static quad unsigned_power(long double x, long double y)
{
    if (x == 1)
        return 1;
    if (isinf(y))
        return (x > 1) == (y > 0) ? INFINITY : 0;
    if (x == 0 || isinf(x))
        return y > 0 ? x : 1 / x;
    return exponential(y, _remi_quad_log(x));
}

static long double power(long double x, long double y)
{
    if (y == 0 || x == 1)
        return 1;
    if (isunordered(x, y))
        return x + y;
    bool is_whole = truncl(y) == y;
    if (x < 0 && isfinite(x) && !is_whole)
        return invalid(x);
    bool is_odd = is_whole && truncl(y / 2) != y / 2;
    return (long double)with_sign_of(is_odd ? x : 1, unsigned_power(fabsl(x), y));
}

WEAK long double powl(long double x, long double y)
{
    return REPORTED(power(x, y), x, y, NEVER_ZERO);
}

LONG_FUNCTION(cbrtl,
              x == 0 || isinf(x) ? x
                                 : with_sign_of(x, _remi_quad_exp(_remi_quad_log(fabsl(x)) / 3)),
              NEVER_ZERO)

/* The sides are scaled so that their squares are in range. */
static long double hypotenuse(long double x, long double y)
{
    if (isinf(x) || isinf(y))
        return INFINITY;
    if (isunordered(x, y) || x == 0 || y == 0 || __builtin_abs(ilogbl(x) - ilogbl(y)) > 64)
        return fabsl(x) + fabsl(y);
    int twos = ilogbl(x);
    quad a = _remi_quad_scale(x, -twos), b = _remi_quad_scale(y, -twos);
    return (long double)_remi_quad_scale(_remi_quad_sqrt(a * a + b * b), twos);
}

WEAK long double hypotl(long double x, long double y)
{
    return REPORTED(hypotenuse(x, y), x, y, NEVER_ZERO);
}

/* The rest take the size of their argument. Past LARGE, e^-x is lost beside e^x. */
#define LARGE 50

static quad hyperbolic_cosine(long double x)
{
    quad half = isinf(x) ? x : _remi_quad_exp(x - LN_2);
    return x > LARGE ? half : half + 1 / (4 * half);
}

static quad hyperbolic_sine(long double x)
{
    if (x > LARGE)
        return hyperbolic_cosine(x);
    quad excess = _remi_quad_expm1(x);
    return (excess + excess / (excess + 1)) / 2;
}

static quad hyperbolic_tangent(long double x)
{
    if (x > LARGE)
        return 1;
    quad excess = _remi_quad_expm1(2 * x);
    return excess / (excess + 2);
}

static quad area_sine(quad x)
{
    if (x < TINY)
        return x;
    if (x > HUGE_ROOT)
        return logarithm((long double)x) + LN_2;
    return _remi_quad_log1p(x + x * x / (1 + _remi_quad_sqrt(1 + x * x)));
}

static quad area_cosine(quad x)
{
    if (x > HUGE_ROOT)
        return area_sine(x);
    return x == 1 ? 0 : _remi_quad_log1p(x - 1 + _remi_quad_sqrt((x - 1) * (x + 1)));
}

static quad area_tangent(long double x)
{
    if (x >= 1)
        return x == 1 ? -logarithm(0) : invalid(x);
    return _remi_quad_log1p(2 * x / (1 - (quad)x)) / 2;
}

LONG_FUNCTION(coshl, hyperbolic_cosine(fabsl(x)), NEVER_ZERO)
LONG_FUNCTION(sinhl, with_sign_of(x, hyperbolic_sine(fabsl(x))), NEVER_ZERO)
LONG_FUNCTION(tanhl, with_sign_of(x, hyperbolic_tangent(fabsl(x))), NEVER_ZERO)
LONG_FUNCTION(asinhl, with_sign_of(x, area_sine(fabsl(x))), NEVER_ZERO)
LONG_FUNCTION(acoshl, x < 1 ? invalid(x) : area_cosine(x), HAS_ZEROS)
LONG_FUNCTION(atanhl, with_sign_of(x, area_tangent(fabsl(x))), NEVER_ZERO)
