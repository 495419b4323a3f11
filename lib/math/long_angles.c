/* Trigonometry of a long double. */
#include <complex.h>

#include "math/quad.h"
#include "math/rounding.h"
#include "math/two_over_pi.h"

/* A number of right angles, of which only the last two bits count, and what is left over. */
struct angle {
    unsigned quarters;
    quad rest;
};

/* 64 bits of 2/pi, after skipping this many places. Those before the point are 0. */
static uint64_t places_after(int skipped)
{
    int index = skipped >> 6;
    uint64_t high = index < 0 ? 0 : two_over_pi[index];
    uint64_t low = index < -1 ? 0 : two_over_pi[index + 1];
    return (uint64_t)(((uint128)high << 64 | low) >> (64 - (skipped & 63)));
}

/*
 * Multiplies by 2/pi, in Payne and Hanek's way. The earlier places of 2/pi would only add whole
 * turns, and the later ones are too small to count. The 256 between give two bits of quarters, and
 * a fraction long enough for the closest that a long double comes to a multiple of pi/2.
 */
static struct angle reduce(long double x)
{
    if (fabsl(x) < 0.75)
        return (struct angle){0, x};
    struct parts parts = parts_of(x);
    uint64_t product[4];
    uint128 carry = 0;
    for (int index = 3; index >= 0; index--) {
        carry += (uint128)parts.mantissa * places_after(parts.exponent - 2 + 64 * index);
        product[index] = (uint64_t)carry;
        carry >>= 64;
    }

    /* A fraction of a half or more is taken as negative, from the next quarter. */
    uint128 high = (uint128)product[0] << 64 | product[1];
    uint128 low = (uint128)product[2] << 64 | product[3];
    __int128 fraction = (__int128)(high << 2);
    unsigned quarters = (unsigned)(high >> 126) + (fraction < 0);
    quad rest = ((quad)fraction + (quad)low * 0x1p-126Q) * (0x1p-128Q * PI / 2);
    return parts.is_negative ? (struct angle){-quarters, -rest} : (struct angle){quarters, rest};
}

/* The sine of an angle that is some quarters more than x. */
static quad sine(long double x, unsigned more)
{
    if (isinf(x))
        return invalid(x);
    struct angle angle = reduce(x);
    unsigned quarters = angle.quarters + more;
    quad size = quarters & 1 ? _remi_quad_cos(angle.rest) : _remi_quad_sin(angle.rest);
    return quarters & 2 ? -size : size;
}

LONG_FUNCTION(sinl, sine(x, 0), NEVER_ZERO)
LONG_FUNCTION(cosl, sine(x, 1), NEVER_ZERO)
LONG_FUNCTION(tanl, sine(x, 0) / sine(x, 1), NEVER_ZERO)

WEAK void sincosl(long double x, long double *sine_of_x, long double *cosine_of_x)
{
    *sine_of_x = sinl(x);
    *cosine_of_x = cosl(x);
}

static long double angle_of(long double rise, long double run)
{
    long double angle;
    __asm__ volatile("fpatan" : "=t"(angle) : "0"(run), "u"(rise) : "st(1)");
    return angle;
}

/* The other side of a right triangle whose hypotenuse is 1. */
static long double other_side(quad x)
{
    return (long double)_remi_quad_sqrt((1 - x) * (1 + x));
}

LONG_FUNCTION(atanl, angle_of(x, 1), NEVER_ZERO)
LONG_FUNCTION(asinl, fabsl(x) > 1 ? invalid(x) : angle_of(x, other_side(x)), NEVER_ZERO)
LONG_FUNCTION(acosl, fabsl(x) > 1 ? invalid(x) : angle_of(other_side(x), x), HAS_ZEROS)

WEAK long double atan2l(long double rise, long double run)
{
    return REPORTED(angle_of(rise, run), rise, run, NEVER_ZERO);
}

WEAK long double cargl(long double complex z)
{
    return atan2l(__imag__ z, __real__ z);
}
