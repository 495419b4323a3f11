/* <fenv.h> governs both SSE (double) and the x87 (long double). */
#include <fenv.h>

#include "check.h"

static volatile double one = 1, three = 3, zero, sse;
static volatile long double x87;

static void divide_both(int rounding)
{
    fesetround(rounding);
    sse = one / three;
    x87 = (long double)one / three;
}

int main(void)
{
    check_equal(fegetround(), FE_TONEAREST, "a program starts rounding to nearest");
    divide_both(FE_DOWNWARD);
    double sse_low = sse;
    long double x87_low = x87;
    divide_both(FE_UPWARD);
    check(sse > sse_low, "the rounding mode reaches SSE");
    check(x87 > x87_low, "and the x87");
    fesetenv(FE_DFL_ENV);
    check(fegetround() == FE_TONEAREST && !fetestexcept(FE_ALL_EXCEPT), "FE_DFL_ENV resets it");

    sse = one / zero;
    check_equal(fetestexcept(FE_ALL_EXCEPT), FE_DIVBYZERO, "an SSE flag is seen");
    feclearexcept(FE_ALL_EXCEPT);
    x87 = (long double)one / zero;
    check_equal(fetestexcept(FE_ALL_EXCEPT), FE_DIVBYZERO, "an x87 flag is seen");

    fenv_t held;
    feholdexcept(&held);
    check_equal(fetestexcept(FE_ALL_EXCEPT), 0, "feholdexcept clears the flags");
    feraiseexcept(FE_INVALID);
    feupdateenv(&held);
    check_equal(fetestexcept(FE_ALL_EXCEPT), FE_DIVBYZERO | FE_INVALID, "feupdateenv merges them");
    return checks_done();
}
