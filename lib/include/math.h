/* newlib's header, and some long double functions that it lacks. */
#ifndef _REMI_MATH_H
#define _REMI_MATH_H

#include <newlib/math.h>

/* newlib's macro divides two logarithms, and so is not exact at powers of two. The function is. */
#undef log2

_BEGIN_STD_C
#if __MISC_VISIBLE
long double lgammal_r(long double, int *);
#endif

#if __GNU_VISIBLE
long double exp10l(long double);
void sincosl(long double, long double *, long double *);
#endif
_END_STD_C

#endif
