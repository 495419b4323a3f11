/* For gcov. With an argument it divides by zero, and goes on at a branch point. */
#include <mi.h>
#include <stdlib.h>

static volatile int total, zero;

MI_MAIN(MI_ON(MI_ZERO_DIVIDE, MI_BRANCH(1)))
{
    if (mi_branch_point(1))
        exit(0); /* line: handled */
    for (int i = 0; i < 5; i++)
        total += i; /* line: loop */
    if (argc > 1)
        total /= zero;
    if (argc > 9)
        total = 0; /* line: never */
    return 0;
}
