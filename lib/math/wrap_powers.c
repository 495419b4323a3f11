/* errno for newlib's powers, logarithms and hyperbolic functions. */
#include "math/wrap.h"

WRAP(exp, NEVER_ZERO)
WRAP(exp2, NEVER_ZERO)
WRAP(exp10, NEVER_ZERO)
WRAP(expm1, NEVER_ZERO)
WRAP(log, HAS_ZEROS)
WRAP(log2, HAS_ZEROS)
WRAP(log10, HAS_ZEROS)
WRAP(log1p, NEVER_ZERO)
WRAP_TWO(pow, NEVER_ZERO)
WRAP_TWO(hypot, NEVER_ZERO)
WRAP(sinh, NEVER_ZERO)
WRAP(cosh, NEVER_ZERO)
WRAP(acosh, HAS_ZEROS)
WRAP(atanh, NEVER_ZERO)

/* newlib's misses the roots of some cubes. */
WEAK float cbrtf(float x)
{
    return (float)cbrt(x);
}
