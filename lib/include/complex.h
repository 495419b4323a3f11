/* newlib's header, and C11's macros, which not every version has. */
#ifndef _REMI_COMPLEX_H
#define _REMI_COMPLEX_H

#include <newlib/complex.h>

#if __ISO_C_VISIBLE >= 2011 && !defined(CMPLX)
#define CMPLX(x, y) __builtin_complex((double)(x), (double)(y))
#define CMPLXF(x, y) __builtin_complex((float)(x), (float)(y))
#define CMPLXL(x, y) __builtin_complex((long double)(x), (long double)(y))
#endif

#endif
