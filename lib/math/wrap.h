/*
 * newlib's functions of a double or a float are accurate, but only some set errno, and which ones
 * depends on the version. These macros put a function that does in front of both. In the sysroot,
 * newlib's own NAME is __newlib_NAME: see newlib/install.sh.
 */
#ifndef LIB_MATH_WRAP_H
#define LIB_MATH_WRAP_H

#include "math/errors.h"

#define WRAP_AS(name, type, parameters, arguments, y, zeros)     \
    type __newlib_##name parameters;                             \
    WEAK type name parameters                                    \
    {                                                            \
        return REPORTED(__newlib_##name arguments, x, y, zeros); \
    }

#define WRAP(name, zeros)                            \
    WRAP_AS(name, double, (double x), (x), x, zeros) \
    WRAP_AS(name##f, float, (float x), (x), x, zeros)

#define WRAP_TWO(name, zeros)                                     \
    WRAP_AS(name, double, (double x, double y), (x, y), y, zeros) \
    WRAP_AS(name##f, float, (float x, float y), (x, y), y, zeros)

#endif
