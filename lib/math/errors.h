/* errno for <math.h>. What went wrong can be told from a function's result and arguments. */
#ifndef LIB_MATH_ERRORS_H
#define LIB_MATH_ERRORS_H

#include <fenv.h>
#include <math.h>

#include "system/system.h"

/* Whether a function is ever exactly 0 at arguments that are finite and not 0. */
enum zeros {
    HAS_ZEROS,
    NEVER_ZERO /* so a result of 0 is an underflow */
};

void _remi_math_error(long double result, long double x, long double y, enum zeros zeros);

/* Gives the result of a function of x and y, in its own type, having set errno if need be. */
#define REPORTED(result, x, y, zeros)                \
    ({                                               \
        __auto_type reported = (result);             \
        if (!isnormal(reported))                     \
            _remi_math_error(reported, x, y, zeros); \
        reported;                                    \
    })

/* For the functions that work in integers: does what the processor would have, and sets errno. */
static inline void raise_exceptions(int exceptions)
{
    if (exceptions & (FE_OVERFLOW | FE_UNDERFLOW | FE_INVALID))
        errno = exceptions & FE_INVALID ? EDOM : ERANGE;
    if (exceptions)
        feraiseexcept(exceptions);
}

/* Makes a function for each of the three types, given its suffix and the type. */
#define FOR_EACH_TYPE(DEFINE) DEFINE(f, float) DEFINE(, double) DEFINE(l, long double)

#endif
