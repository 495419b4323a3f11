/* Sets errno for a result that is not a normal number, unless the arguments explain it. */
#include "math/errors.h"

void _remi_math_error(long double result, long double x, long double y, enum zeros zeros)
{
    if (isnan(result) && !isunordered(x, y))
        errno = EDOM;
    if (!isfinite(x) || !isfinite(y))
        return;
    if (isinf(result) || (result == 0 && zeros == NEVER_ZERO && x != 0))
        errno = ERANGE;
}
