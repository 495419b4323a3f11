/*
 * The gamma and error functions of a long double. tgamma is here for the other types too, since
 * newlib's is exp(lgamma(x)) in their own precision, and so misses most factorials.
 */
#include "math/quad.h"

#define ROOT_PI 1.772453850905516027298167483341145183Q
#define LN_ROOT_2_PI 0.918938533204672741780329736405617640Q

/* Stirling's series is good to 100 bits from here on. */
#define STIRLING_MIN 32

/* The Bernoulli numbers B(2n) / (2n (2n - 1)), from n = 10 down to 1. */
static const quad stirling[] = {
    -174611.0Q / 125400, 43867.0Q / 244188, -3617.0Q / 122400, 1.0Q / 156,  -691.0Q / 360360,
    1.0Q / 1188,         -1.0Q / 1680,      1.0Q / 1260,       -1.0Q / 360, 1.0Q / 12,
};

/* Taylor's series of log gamma(1 + x), with Euler's constant and zeta(n) / n. x is below 2^-20. */
static quad log_gamma_near_1(quad x)
{
    return x * (-0.577215664901532860606512090082402431Q +
                x * (PI * PI / 12 + x * (-1.202056903159594285399738161511449991Q / 3 +
                                         x * (PI * PI * PI * PI / 360))));
}

/* x is positive. Near the zeros at 1 and 2, Stirling's terms would cancel. */
static quad log_gamma_of_positive(quad x)
{
    if (x == 1 || x == 2)
        return 0;
    if (absolute(x - 1) < 0x1p-20)
        return log_gamma_near_1(x - 1);
    if (absolute(x - 2) < 0x1p-20)
        return log_gamma_near_1(x - 2) + _remi_quad_log1p(x - 2);

    quad product = 1, sum = 0;
    while (x < STIRLING_MIN)
        product *= x++;
    for (size_t term = 0; x < 1 / TINY && term < sizeof stirling / sizeof *stirling; term++)
        sum = sum / (x * x) + stirling[term];
    quad log = _remi_quad_log(x);
    return x * (log - 1) - log / 2 + LN_ROOT_2_PI + (sum == 0 ? 0 : sum / x) -
           _remi_quad_log(product);
}

static bool is_pole(long double x)
{
    return x <= 0 && truncl(x) == x;
}

static bool has_negative_gamma(long double x)
{
    return signbit(x) && (x == 0 || (!is_pole(x) && is_pole(ceill(x) / 2)));
}

/* Of gamma's size. For a negative x, gamma(x) gamma(1 - x) = pi / sin(pi x). */
static quad log_gamma(long double x)
{
    if (isinf(x))
        return INFINITY;
    if (is_pole(x))
        return 1 / fabsl(x - x);
    if (x > 0)
        return log_gamma_of_positive(x);
    quad sine = _remi_quad_sin(PI * fabsl(x - roundl(x)));
    return -_remi_quad_log(sine / PI) - log_gamma_of_positive(1 - (quad)x);
}

static quad gamma_of(long double x)
{
    if (isnan(x) || x == INFINITY)
        return x + x;
    if (is_pole(x))
        return x == 0 ? 1 / x : invalid(x);
    quad size = _remi_quad_exp(log_gamma(x));
    return has_negative_gamma(x) ? -size : size;
}

#define DEFINE(suffix, type)                                  \
    WEAK type tgamma##suffix(type x)                          \
    {                                                         \
        return REPORTED((type)gamma_of(x), x, x, NEVER_ZERO); \
    }
FOR_EACH_TYPE(DEFINE)

WEAK long double lgammal_r(long double x, int *sign)
{
    *sign = !isnan(x) && has_negative_gamma(x) ? -1 : 1;
    return isnan(x) ? x + x : REPORTED((long double)log_gamma(x), x, x, HAS_ZEROS);
}

WEAK long double lgammal(long double x)
{
    return lgammal_r(x, &signgam);
}

/* erf's series serves below this, and erfc's continued fraction above. */
#define SERIES_MAX 3

/* 2 e^(-x^2) / sqrt(pi) * (x + 2 x^3 / 3 + 4 x^5 / (3 * 5) + ...) */
static quad erf_series(quad x)
{
    if (absolute(x) < TINY)
        return x * (2 / ROOT_PI);
    quad sum = 1, term = 1;
    for (int odd = 3; term > 0x1p-110; odd += 2) {
        term *= 2 * x * x / odd;
        sum += term;
    }
    return 2 / ROOT_PI * x * sum * _remi_quad_exp(-x * x);
}

/* e^(-x^2) / sqrt(pi) / (x + (1/2) / (x + (2/2) / (x + ...))). By 200 it has long underflowed. */
static quad erfc_fraction(quad x)
{
    x = x > 200 ? 200 : x;
    quad below = x;
    for (int depth = 80; depth > 0; depth--)
        below = x + depth / (2 * below);
    return _remi_quad_exp(-x * x) / (ROOT_PI * below);
}

/* From 7 on, erfc is lost beside 1. */
static quad error_function(long double x)
{
    if (fabsl(x) < SERIES_MAX)
        return erf_series(x);
    quad size = fabsl(x) > 7 ? 1 : 1 - erfc_fraction(fabsl(x));
    return x < 0 ? -size : size;
}

LONG_FUNCTION(erfl, error_function(x), NEVER_ZERO)
LONG_FUNCTION(erfcl,
              x < SERIES_MAX ? 1 - error_function(x)
              : isinf(x)     ? 0
                             : erfc_fraction(x),
              NEVER_ZERO)
