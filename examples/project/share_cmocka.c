/* Tests of `share` with cmocka. An exception that a test does not expect fails only that test. */
#include "share.h"

#include <mi.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

struct outcome {
    long each, left;
    unsigned exception;
};

/* It catches what `share` is meant to raise. Any other fault reaches cmocka as a signal. */
MI_PROGRAM(try_share, MI_ON(MI_IDS(SHARE_UNEVEN, MI_ZERO_DIVIDE), MI_BRANCH(1)))
{
    struct outcome *outcome = mi_argument(3);
    if (mi_branch_point(1)) {
        outcome->exception = mi_exception_id();
        mi_exception_data(&outcome->left, sizeof outcome->left);
        return;
    }
    mi_call(share, mi_integer_argument(1), mi_integer_argument(2), &outcome->each);
}

static void an_even_share_raises_nothing(void **state)
{
    struct outcome *outcome = *state;
    mi_call(try_share, 100, 4, outcome);
    assert_int_equal(outcome->exception, 0);
    assert_int_equal(outcome->each, 25);
}

static void an_uneven_share_is_still_stored(void **state)
{
    struct outcome *outcome = *state;
    mi_call(try_share, 100, 7, outcome);
    assert_int_equal(outcome->each, 14);
}

static void what_is_left_over_is_signalled(void **state)
{
    struct outcome *outcome = *state;
    mi_call(try_share, 100, 7, outcome);
    assert_int_equal(outcome->exception, SHARE_UNEVEN);
    assert_int_equal(outcome->left, 2);
}

static void nobody_is_a_zero_divide(void **state)
{
    struct outcome *outcome = *state;
    mi_call(try_share, 100, 0, outcome);
    assert_int_equal(outcome->exception, MI_ZERO_DIVIDE);
}

static int start_afresh(void **state)
{
    static struct outcome outcome;
    outcome = (struct outcome){0};
    *state = &outcome;
    return 0;
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(an_even_share_raises_nothing, start_afresh),
        cmocka_unit_test_setup(an_uneven_share_is_still_stored, start_afresh),
        cmocka_unit_test_setup(what_is_left_over_is_signalled, start_afresh),
        cmocka_unit_test_setup(nobody_is_a_zero_divide, start_afresh),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
