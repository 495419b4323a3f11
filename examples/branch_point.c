/* A branch point is MI's try and catch: control goes back to a place that was marked earlier. */
#include <mi.h>
#include <stdio.h>

enum {
    TOO_BIG
};

MI_MAIN(MI_ON(MI_SIZE, MI_BRANCH(TOO_BIG)))
{
    /* As with setjmp, what changes after the mark and is read after the branch is volatile. */
    volatile int n = 1, factorial = 1;

    if (mi_branch_point(TOO_BIG)) {
        printf("%d! is %d, and %d! raises %s\n", n - 1, factorial, n,
               mi_exception_name(mi_exception_id()));
        return 0;
    }
    for (;; n++)
        mi_multiply(&factorial, factorial, n);
}
