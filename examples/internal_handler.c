/*
 * An internal handler is a plain function that runs inside the invocation that declared it, so it
 * sees that invocation's arguments and descriptions. Newer invocations are cancelled first.
 */
#include <mi.h>
#include <stdio.h>

#define OUT_OF_STOCK 0x7001

struct shortage {
    int wanted, in_stock;
};

MI_PROGRAM(take_from_stock)
{
    struct shortage shortage = {.wanted = (int)mi_integer_argument(1), .in_stock = 5};
    if (shortage.wanted > shortage.in_stock)
        mi_signal(OUT_OF_STOCK, MI_TO_CALLER, MI_DATA(shortage)); /* SIGEXCP */
    printf("took %d\n", shortage.wanted);
}

static void back_order(void)
{
    struct shortage shortage;
    mi_exception_data(&shortage, sizeof shortage);
    printf("%s wants %d, and there are %d\n", (const char *)mi_argument(1), shortage.wanted,
           shortage.in_stock);
    mi_resume(); /* take_from_stock is gone, so this goes on after the call. */
}

MI_PROGRAM(order, MI_ON(OUT_OF_STOCK, MI_INTERNAL(back_order)))
{
    mi_call(take_from_stock, mi_integer_argument(2));
    puts("order filed");
}

int main(void)
{
    mi_call(order, "the workshop", 3);
    mi_call(order, "the shipyard", 12);
    return 0;
}
