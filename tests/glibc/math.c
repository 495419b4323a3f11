/* Cases for <math.h>: each function, in each type, with its errno. */
#include "cases.h"

#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <tgmath.h>

static int precision_of(size_t size)
{
    return size == sizeof(float)    ? FLT_MANT_DIG
           : size == sizeof(double) ? DBL_MANT_DIG
                                    : LDBL_MANT_DIG;
}

/*
 * compare.py lets the result be this many last places from glibc's. C leaves it open whether an
 * underflow that stops short of 0 sets errno, so that is not compared.
 */
static void end_result(long double result, size_t size, int places)
{
    bool is_subnormal = size == sizeof(float)    ? fpclassify((float)result) == FP_SUBNORMAL
                        : size == sizeof(double) ? fpclassify((double)result) == FP_SUBNORMAL
                                                 : fpclassify(result) == FP_SUBNORMAL;
    const char *error = is_subnormal ? "-" : error_name();
    end_case("%s\t%s\t%d\t%d", error, bits_of(result), precision_of(size), places);
}

/* Where C and POSIX allow or ask for errno and glibc leaves it, only the result is compared. */
#define QUIETLY(call)               \
    ({                              \
        __auto_type quiet = (call); \
        errno = 0;                  \
        quiet;                      \
    })

/* <tgmath.h> picks the function for the type. Exact functions are tried in every rounding mode. */
#define TRY_AS(type, name, call, places, prepare)                                                \
    do {                                                                                         \
        volatile type x = (type)any_number(sizeof x);                                            \
        volatile type y = (type)any_number(sizeof x);                                            \
        volatile type z = (type)any_number(sizeof x);                                            \
        int n = between(0, 1) ? between(-160, 160) : between(-20000, 20000);                     \
        prepare;                                                                                 \
        const char *rounding = (places) == 0 ? any_rounding() : "";                              \
        begin_case(name, "%s x %s y %s z %s n %d %s", #type, bits_of(x), bits_of(y), bits_of(z), \
                   n, rounding);                                                                 \
        end_result(call, sizeof x, places);                                                      \
    } while (0)

#define TRY(name, call, places, prepare)                  \
    do {                                                  \
        TRY_AS(float, name, call, places, prepare);       \
        TRY_AS(double, name, call, places, prepare);      \
        TRY_AS(long double, name, call, places, prepare); \
    } while (0)

#define NOTHING (void)0
#define ONE(name, places) TRY(#name, name(x), places, NOTHING)
#define TWO(name, places) TRY(#name, name(x, y), places, NOTHING)

static void try_whole_numbers(void)
{
    ONE(ceil, 0);
    ONE(floor, 0);
    ONE(trunc, 0);
    ONE(round, 0);
    ONE(rint, 0);
    ONE(nearbyint, 0);
    TRY("lrint", QUIETLY(lrint(x)), 0, x = fabs(x) < 0x1p63 - 1024 ? x : 0);
    TRY("llrint", QUIETLY(llrint(x)), 0, x = fabs(x) < 0x1p63 - 1024 ? x : 0);
    TRY("lround", QUIETLY(lround(x)), 0, x = fabs(x) < 0x1p63 - 1024 ? x : 0);
    TRY("llround", QUIETLY(llround(x)), 0, x = fabs(x) < 0x1p63 - 1024 ? x : 0);
    TRY_AS(float, "modf", modff(x, &(float){0}), 0, NOTHING);
    TRY_AS(double, "modf", modf(x, &(double){0}), 0, NOTHING);
    TRY_AS(long double, "modf", modfl(x, &(long double){0}), 0, NOTHING);
}

/* An overflow that is rounded toward 0 gives the largest number. Remi sets errno then too. */
#define UNLESS_FINITE(call)                            \
    ({                                                 \
        __auto_type got = (call);                      \
        errno = isfinite(got) && got != 0 ? 0 : errno; \
        got;                                           \
    })

static void try_representations(void)
{
    TRY("ldexp", UNLESS_FINITE(ldexp(x, n)), 0, NOTHING);
    TRY("scalbn", UNLESS_FINITE(scalbn(x, n)), 0, NOTHING);
    TRY("scalbln", UNLESS_FINITE(scalbln(x, n * (1L << (n & 40)))), 0, NOTHING);
    TRY("frexp", frexp(x, &n), 0, NOTHING);
    TRY("frexp", (frexp(x, &n), n), 0, NOTHING);
    TRY("ilogb", ilogb(x), 0, x = isnan(x) || x == 0 ? INFINITY : x);
    TRY("logb", QUIETLY(logb(x)), 0, NOTHING);
    TWO(nextafter, 0);
    TWO(nexttoward, 0);
    TWO(copysign, 0);
    ONE(fabs, 0);
}

/* When rounding down, glibc's remainder can give a 0 the wrong sign. */
static void try_arithmetic(void)
{
    ONE(sqrt, 0);
    TWO(fmod, 0);
    TRY("remainder", remainder(x, y), 0, x = remainder(x, y) == 0 ? 0 : x);
    TRY("remquo", QUIETLY((n = 0, isnan(remquo(x, y, &n)) ? 0 : abs(n) % 8 * (n < 0 ? -1 : 1))), 0,
        NOTHING);
    TWO(fdim, 0);
    TRY("fmax", fmax(x, y), 0, y = x == y ? x : y);
    TRY("fmin", fmin(x, y), 0, y = x == y ? x : y);
    TRY("fma", QUIETLY(fma(x, y, z)), 0, NOTHING);
    TRY("fma", QUIETLY(fma(x, y, z)), 0, z = -x * y);
}

static void try_powers(void)
{
    ONE(exp, 1);
    ONE(exp2, 1);
    ONE(expm1, 3);
    ONE(log, 1);
    ONE(log2, 1);
    ONE(log10, 2);
    ONE(log1p, 2);
    TWO(pow, 1);
    TWO(hypot, 1);
    ONE(cbrt, 4);
    ONE(sinh, 3);
    ONE(cosh, 3);
    ONE(tanh, 3);
    ONE(asinh, 3);
    ONE(acosh, 3);
    ONE(atanh, 3);
}

static void try_angles(void)
{
    ONE(sin, 2);
    ONE(cos, 2);
    ONE(tan, 2);
    ONE(asin, 2);
    ONE(acos, 2);
    ONE(atan, 1);
    TWO(atan2, 2);
}

/* lgamma has zeros between -2 and -20, near which newlib's keeps only its absolute accuracy. */
static void try_special_functions(void)
{
    ONE(erf, 1);
    ONE(erfc, 5);
    ONE(tgamma, 9);
    TRY("lgamma", lgamma(x), 5, x = x < -2 && x > -20 ? -x : x);
    TRY_AS(long double, "lgamma", lgamma(x), 5, NOTHING);
}

/* The complex functions are newlib's own. This shows only that they reach the right real ones. */
#define COMPLEX(name) \
    TRY_AS(long double, "complex", cimag(name(x + y * I)), 4096, (x = 0.25 + abs(n) % 3, y = 0.75))

static void try_complex(void)
{
    COMPLEX(exp);
    COMPLEX(log);
    COMPLEX(sqrt);
    COMPLEX(sin);
    COMPLEX(cos);
    COMPLEX(tan);
    COMPLEX(sinh);
    COMPLEX(cosh);
    COMPLEX(tanh);
    COMPLEX(asin);
    COMPLEX(acos);
    COMPLEX(atan);
    COMPLEX(asinh);
    COMPLEX(acosh);
    COMPLEX(atanh);
    COMPLEX(conj);
    COMPLEX(cproj);
}

void make_math_cases(int rounds)
{
    for (int done = 0; done < rounds; done++) {
        try_whole_numbers();
        try_representations();
        try_arithmetic();
        try_powers();
        try_angles();
        try_special_functions();
        if (done % 10 == 0)
            try_complex();
    }
}
