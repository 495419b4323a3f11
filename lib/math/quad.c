/* The series behind the long double functions. Each has enough terms for about 110 bits. */
#include "math/quad.h"

#include "math/rounding.h"

/* Past this, an exponential is out of range. */
#define EXP_MAX 12000

/* The mantissa of the square root of 2. */
#define ROOT_2 0xB504F333F9DE6484

static long double power_of_two(int twos)
{
    return (union long_double_bits){.mantissa = 1UL << 63,
                                    .biased_exponent = LONG_DOUBLE_BIAS + twos}
        .value;
}

quad _remi_quad_scale(quad x, int twos)
{
    return x * power_of_two(twos / 2) * power_of_two(twos - twos / 2);
}

/* x + x^2/2! + x^3/3! + ..., for x within ln(2)/2 of 0. */
static quad expm1_series(quad x)
{
    if (absolute(x) < TINY * TINY)
        return x;
    quad sum = 1;
    for (int term = 23; term > 1; term--)
        sum = 1 + sum * x / term;
    return sum * x;
}

quad _remi_quad_exp(quad x)
{
    x = x > EXP_MAX ? EXP_MAX : x < -EXP_MAX ? -EXP_MAX : x;
    int twos = (int)(x / LN_2 + (x < 0 ? -0.5 : 0.5));
    return _remi_quad_scale(1 + expm1_series(x - twos * LN_2), twos);
}

quad _remi_quad_expm1(quad x)
{
    return absolute(x) < LN_2 / 2 ? expm1_series(x) : x < -100 ? -1 : _remi_quad_exp(x) - 1;
}

/* log(1 + x) = 2 (s + s^3/3 + s^5/5 + ...), where s = x / (2 + x). 1 + x is 0.7 to 1.42. */
static quad log1p_series(quad x)
{
    if (absolute(x) < TINY * TINY)
        return x;
    quad s = x / (2 + x), square = s * s, sum = 0;
    for (int odd = 43; odd > 0; odd -= 2)
        sum = sum * square + (quad)1 / odd;
    return 2 * s * sum;
}

quad _remi_quad_log(quad x)
{
    struct parts parts = parts_of((long double)x);
    int twos = parts.exponent + 63 + (parts.mantissa > ROOT_2);
    quad excess = _remi_quad_scale(x, -twos) - 1;

    /* When rounding down, 1 - 1 is -0. */
    return twos * LN_2 + (excess == 0 ? 0 : log1p_series(excess));
}

quad _remi_quad_log1p(quad x)
{
    return absolute(x) < 0.25 ? log1p_series(x) : _remi_quad_log(1 + x);
}

/* One step of Newton's method doubles the precision of the processor's root. */
quad _remi_quad_sqrt(quad x)
{
    if (x == 0)
        return 0;
    quad root = sqrtl((long double)x);
    return (root + x / root) / 2;
}

/* 1 - x^2/(n (n+1)) + x^4/(n (n+1) (n+2) (n+3)) - ... */
static quad alternating_series(quad x, int n)
{
    if (absolute(x) < TINY)
        return 1;
    quad square = x * x, sum = 1;
    for (int factor = n + 32; factor >= n; factor -= 2)
        sum = 1 - sum * square / (factor * (factor + 1));
    return sum;
}

quad _remi_quad_sin(quad x)
{
    return x * alternating_series(x, 2);
}

quad _remi_quad_cos(quad x)
{
    return alternating_series(x, 1);
}
