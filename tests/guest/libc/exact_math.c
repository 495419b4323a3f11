/*
 * Results of <math.h> that people count on to be exact, and the errors and flags that the
 * comparison with glibc does not look at.
 * remi-options: -fno-builtin
 */
#include <errno.h>
#include <fenv.h>
#include <float.h>
#include <limits.h>
#include <tgmath.h>

#include "check.h"

/* `digits` is the last power of ten that the type holds, and `factorials` the last factorial. */
#define CHECK_EXACT(type, least, most, digits, factorials)                                         \
    do {                                                                                           \
        int twos = 0, tens = 0, roots = 0, gammas = 0;                                             \
        for (int n = (least); n < (most); n += 1 + (most) / 200) {                                 \
            type power = ldexp((type)1, n);                                                        \
            twos += log2(power) != n || exp2((type)n) != power || pow((type)2, (type)n) != power;  \
        }                                                                                          \
        type power = 1, factorial = 1;                                                             \
        for (int n = 0; n <= (digits); n++) {                                                      \
            tens += log10(power) != n || pow((type)10, (type)n) != power;                          \
            power *= 10;                                                                           \
        }                                                                                          \
        for (int n = 1; n <= (factorials); n++) {                                                  \
            gammas += tgamma((type)n) != factorial;                                                \
            factorial *= n;                                                                        \
        }                                                                                          \
        for (int n = 1; n < 250; n++) {                                                            \
            type x = n;                                                                            \
            roots += sqrt(x * x) != x || cbrt(-x * x * x) != -x || hypot(3 * x, 4 * x) != 5 * x || \
                     pow(x, (type)3) != x * x * x || pow(x * x, (type)0.5) != x;                   \
        }                                                                                          \
        check_equal(twos, 0, #type ": powers of two, and their logarithms");                       \
        check_equal(tens, 0, #type ": powers of ten, and their logarithms");                       \
        check_equal(gammas, 0, #type ": factorials");                                              \
        check_equal(roots, 0, #type ": squares, cubes and their roots");                           \
    } while (0)

/* Also checks the flags, which must be just these, give or take FE_INEXACT. */
#define CHECK_ERROR(call, error, flags)                                                 \
    do {                                                                                \
        errno = 0;                                                                      \
        feclearexcept(FE_ALL_EXCEPT);                                                   \
        volatile long double result = (call);                                           \
        (void)result;                                                                   \
        check(errno == (error) && fetestexcept(FE_ALL_EXCEPT & ~FE_INEXACT) == (flags), \
              #call " gives " #error);                                                  \
    } while (0)

static void check_errors(void)
{
    check(math_errhandling & MATH_ERRNO, "math_errhandling promises errno");
    CHECK_ERROR(sqrt(-1.0), EDOM, FE_INVALID);
    CHECK_ERROR(log(0.0L), ERANGE, FE_DIVBYZERO);
    CHECK_ERROR(log(-1.0L), EDOM, FE_INVALID);
    CHECK_ERROR(exp(12000.0L), ERANGE, FE_OVERFLOW);
    CHECK_ERROR(exp(-12000.0L), ERANGE, FE_UNDERFLOW);
    CHECK_ERROR(sin(1e-3000L), 0, 0);
    CHECK_ERROR(tgamma(-1.0), EDOM, FE_INVALID);
    CHECK_ERROR(logb(0.0), ERANGE, FE_DIVBYZERO);
    CHECK_ERROR(ilogb(0.0), EDOM, FE_INVALID);
    CHECK_ERROR(lrint(0x1p63), EDOM, FE_INVALID);
    CHECK_ERROR(lround(-0x1p63), 0, 0);
    CHECK_ERROR(remquo(1.0, 0.0, &(int){0}), EDOM, FE_INVALID);
    CHECK_ERROR(fma(DBL_MAX, 2.0, 0.0), ERANGE, FE_OVERFLOW);
    CHECK_ERROR(fma(DBL_MAX, 2.0, -DBL_MAX), 0, 0);
    CHECK_ERROR(fma(HUGE_VAL, 0.0, 1.0), EDOM, FE_INVALID);
    CHECK_ERROR(y0(-1), EDOM, FE_INVALID);
    CHECK_ERROR(yn(2, 0), ERANGE, FE_DIVBYZERO);
}

int main(void)
{
    CHECK_EXACT(float, FLT_MIN_EXP - FLT_MANT_DIG, FLT_MAX_EXP, 10, 14);
    CHECK_EXACT(double, DBL_MIN_EXP - DBL_MANT_DIG, DBL_MAX_EXP, 22, 23);
    CHECK_EXACT(long double, LDBL_MIN_EXP - LDBL_MANT_DIG, LDBL_MAX_EXP, 27, 26);
    check((log2)(0x1p29) == 29 && fma(0.1, 10, -1) == 0x1p-54, "log2 and fma round once");
    check_errors();

    fesetround(FE_DOWNWARD);
    check(signbit(remainder(-21.0F, 1.0F)) && !signbit(remainder(21.0, 1.0)),
          "a remainder of 0 has the dividend's sign");
    fesetround(FE_TONEAREST);

    feclearexcept(FE_ALL_EXCEPT);
    check(nearbyint(2.5) == 2 && !fetestexcept(FE_INEXACT), "nearbyint raises no flag");
    check(lgamma(-0.5L) > 0 && signgam == -1 && lgamma(-1.5F) > 0 && signgam == 1, "signgam");
    check(sizeof pow(1.0F, 1.0F) == sizeof(float) && sizeof pow(1.0F, 1) == sizeof(double) &&
              sizeof sin(1.0L * I) == sizeof(long double complex) &&
              sizeof fabs(I) == sizeof(float),
          "<tgmath.h> chooses by all the arguments");
    return checks_done();
}
