/* Tests which exceptions `share` raises, by catching them all. */
#include "share.h"

#include <assert.h>
#include <mi.h>
#include <stdio.h>

struct outcome {
    long each, left;
    unsigned exception;
};

MI_PROGRAM(try_share, MI_ON(MI_ANY, MI_BRANCH(1)))
{
    struct outcome *outcome = mi_argument(3);
    if (mi_branch_point(1)) {
        outcome->exception = mi_exception_id();
        mi_exception_data(&outcome->left, sizeof outcome->left);
        return;
    }
    mi_call(share, mi_integer_argument(1), mi_integer_argument(2), &outcome->each);
}

static struct outcome outcome_of(long amount, long people)
{
    struct outcome outcome = {0};
    mi_call(try_share, amount, people, &outcome);
    return outcome;
}

int main(void)
{
    struct outcome even = outcome_of(100, 4), uneven = outcome_of(100, 7);
    assert(even.exception == 0 && even.each == 25);
    assert(uneven.exception == SHARE_UNEVEN && uneven.each == 14 && uneven.left == 2);
    assert(outcome_of(100, 0).exception == MI_ZERO_DIVIDE);
    puts("share raises what it should");
    return 0;
}
