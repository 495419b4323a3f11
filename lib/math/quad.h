/*
 * The long double functions are worked out in libgcc's 113-bit arithmetic, and rounded once at the
 * end. With 49 bits to spare, the textbook series need no tricks, and a result that is exact comes
 * out so. The x87 has some of these functions, but QEMU gives its sines only a double's precision.
 */
#ifndef LIB_MATH_QUAD_H
#define LIB_MATH_QUAD_H

#include "math/errors.h"

typedef __float128 quad;

#define PI 3.141592653589793238462643383279502884Q
#define LN_2 0.693147180559945309417232121458176568Q
#define LN_10 2.302585092994045684017991454684364208Q

/* Below this, x * x is lost beside 1, and working it out might raise an underflow. */
#define TINY 0x1p-60Q

static inline quad absolute(quad x)
{
    return x < 0 ? -x : x;
}

/* A NaN, with the exception that goes with it. x is not one. */
static inline long double invalid(long double x)
{
    return (x - x) / (x - x);
}

/* x * 2^twos, for `twos` within 32,000 of 0. */
quad _remi_quad_scale(quad x, int twos);

/* None of these takes a NaN. The logarithms take only what gives a finite result. */
quad _remi_quad_exp(quad x);
quad _remi_quad_expm1(quad x);
quad _remi_quad_log(quad x);
quad _remi_quad_log1p(quad x);
quad _remi_quad_sqrt(quad x);

/* For angles no further than pi/2 from 0. */
quad _remi_quad_sin(quad x);
quad _remi_quad_cos(quad x);

/* Defines a long double function of one argument, as an expression in x that is not a NaN. */
#define LONG_FUNCTION(name, expression, zeros)                                      \
    WEAK long double name(long double x)                                            \
    {                                                                               \
        return isnan(x) ? x + x : REPORTED((long double)(expression), x, x, zeros); \
    }

#endif
