/* errno for newlib's special functions. */
#include "math/wrap.h"

WRAP_AS(erfc, double, (double x), (x), x, NEVER_ZERO)
WRAP_AS(lgamma, double, (double x), (x), x, HAS_ZEROS)
WRAP_AS(lgamma_r, double, (double x, int *sign), (x, sign), x, HAS_ZEROS)
WRAP(y0, HAS_ZEROS)
WRAP(y1, HAS_ZEROS)
WRAP_AS(yn, double, (int n, double x), (n, x), x, HAS_ZEROS)
WRAP_AS(ynf, float, (int n, float x), (n, x), x, HAS_ZEROS)

/* newlib's erfcf can be ten last places out, and its erff is in the same object. */
WEAK float erff(float x)
{
    return (float)erf(x);
}

WEAK float erfcf(float x)
{
    return REPORTED((float)erfc(x), x, x, NEVER_ZERO);
}

/* newlib's overflows at small negative numbers. */
WEAK float lgammaf_r(float x, int *sign)
{
    return REPORTED((float)lgamma_r(x, sign), x, x, HAS_ZEROS);
}

WEAK float lgammaf(float x)
{
    return lgammaf_r(x, &signgam);
}
