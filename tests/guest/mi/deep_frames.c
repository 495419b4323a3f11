/* The deepest stack has room for real frames, even unoptimised ones. remi-levels: -O0 -O2 */
#include "check.h"
#include <mi.h>
#include <remi/services.h>

#define AT_THE_BOTTOM 0x7001

static int depth = 1;

MI_PROGRAM(descend, MI_ON(MI_ANY, MI_RESIGNAL))
{
    volatile char locals[256] = {0};
    if (++depth < REMI_INVOCATIONS_MAX)
        mi_call(descend, locals);
    else
        mi_signal(AT_THE_BOTTOM, MI_DATA(depth));
}

MI_MAIN(MI_ON(MI_ANY, MI_BRANCH(1)))
{
    if (!mi_branch_point(1))
        mi_call(descend);
    check_equal(mi_exception_id(), AT_THE_BOTTOM, "MCH-6: the stack does not overflow first");
    check_equal(depth, 32767, "MCH-6: every invocation up to the limit is made");
    return checks_done();
}
