/*
 * Why did my handler not run? The second order is more than is in stock, and main has a handler
 * for that, yet nothing is reordered. docs/tracing.md finds the reason in the trace:
 *
 *     remi run --trace examples/puzzle.c
 */
#include <mi.h>
#include <stdio.h>
#include <vax.h>

enum {
    OUT_OF_STOCK = 0x7001,
    LOW_STOCK = 0x7002,
};

VAX_DATA(EXECUTIVE) static long stock = 5;

/* Takes goods off the shelf, and returns how many are left: below 0 if there were too few. */
VAX_SERVICE(EXECUTIVE, take)
{
    stock -= (long)frame->arguments[0];
    return stock;
}

MI_PROGRAM(reorder)
{
    puts("reordering");
    mi_resume();
}

MI_PROGRAM(pick, MI_ON(MI_ANY, MI_RESIGNAL))
{
    long left = vax_chme(0, mi_integer_argument(1));
    if (left < 0)
        mi_signal(OUT_OF_STOCK);
    else if (left < 3)
        mi_signal(LOW_STOCK);
}

/* Low stock is no reason to hold an order back. */
MI_PROGRAM(ship, MI_ON(MI_CLASS(LOW_STOCK), MI_IGNORE), MI_ON(MI_ANY, MI_RESIGNAL))
{
    mi_call(pick, mi_integer_argument(1));
    printf("shipped %ld\n", mi_integer_argument(1));
}

MI_MAIN(MI_ON(OUT_OF_STOCK, MI_EXTERNAL(reorder)))
{
    mi_call(ship, 4);
    mi_call(ship, 9);
    return 0;
}
