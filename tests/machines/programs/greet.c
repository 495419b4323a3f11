/* Shows its arguments and the machine's memory, and handles one fault on the way. */
#include <mi.h>
#include <remi.h>
#include <stdio.h>

static volatile int zero;

MI_PROGRAM(report)
{
    printf("caught %04X\n", mi_exception_id());
    mi_resume();
}

MI_MAIN(MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(report)))
{
    for (int i = 1; i < argc; i++)
        printf("argument %s\n", argv[i]);
    zero = 7 / zero;
    printf("memory %lu MiB\n", (unsigned long)remi_statistics().total_pages / 256);
    return 3;
}
