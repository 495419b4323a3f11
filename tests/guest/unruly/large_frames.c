/* One frame larger than the whole stack meets the guard, and the handler runs on a reserve. */
#include "modes.h"

#define HANDLER_FRAME (100 << 10)

static unsigned handled;

static __attribute__((noinline)) void use_frame(uintptr_t size)
{
    volatile char frame[size];
    frame[0] = 1;
    (void)frame[0];
}

MI_PROGRAM(work_on_reserve)
{
    use_frame(HANDLER_FRAME);
    handled++;
    mi_resignal();
}

MI_PROGRAM(overflow, MI_ON(MI_STACK_OVERFLOW, MI_EXTERNAL(work_on_reserve)))
{
    use_frame((uintptr_t)mi_argument(1));
}

static void overflow_by(uintptr_t size)
{
    mi_call(overflow, size);
}

/* The first size would land in the next stack down, which is mapped. */
MI_PROGRAM(body)
{
    handled = 0;
    check_raises(overflow_by, vax_mode() == VAX_USER ? (36 << 20) + 2048 : (4 << 20) + 2048,
                 MI_STACK_OVERFLOW, "a frame that would reach another stack");
    check_raises(overflow_by, 1UL << 30, MI_STACK_OVERFLOW, "a frame of 1 GiB");
    check_equal(handled, 2, in_mode("each time, the handler has 100 KiB of stack"));
}

int main(void)
{
    in_each_mode(body);
    return checks_done();
}
