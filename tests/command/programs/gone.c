/* Signals 7001 after the function that passed the branch point for it has returned. */
#include <mi.h>

__attribute__((noinline)) static int guarded(void)
{
    if (mi_branch_point(0)) /* line: point */
        return 1;
    return 0; /* line: within */
}

MI_MAIN(MI_ON(0x7001, MI_BRANCH(0)))
{
    int status = guarded();
    mi_signal(0x7001); /* line: after */
    return status;
}
