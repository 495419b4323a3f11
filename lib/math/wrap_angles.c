/* errno for newlib's trigonometry. */
#include "math/wrap.h"

WRAP(sin, NEVER_ZERO)
WRAP(cos, NEVER_ZERO)
WRAP_AS(tan, double, (double x), (x), x, NEVER_ZERO)
WRAP(asin, NEVER_ZERO)
WRAP(acos, HAS_ZEROS)
WRAP_TWO(atan2, NEVER_ZERO)

/* newlib's loses up to five bits at large angles. */
WEAK float tanf(float x)
{
    return (float)tan(x);
}

/* gcc calls these in place of a sine and a cosine of one angle. */
WEAK void sincos(double x, double *sine, double *cosine)
{
    *sine = sin(x);
    *cosine = cos(x);
}

WEAK void sincosf(float x, float *sine, float *cosine)
{
    *sine = sinf(x);
    *cosine = cosf(x);
}
