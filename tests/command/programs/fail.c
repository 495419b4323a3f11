/* Ends in the way that its argument names. The tests find lines by the comments on them. */
#include <mi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>

static volatile int zero, seven = 7;
static char *volatile nowhere;

static int divide(void)
{
    return seven / zero; /* line: divide */
}

MI_PROGRAM(never)
{
    exit(1);
}

MI_PROGRAM(inner, MI_ON(MI_IDS(MI_SIZE, 0x0600), MI_EXTERNAL(never)),
           MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(never), MI_COMPARE("CPF")),
           MI_ON(MI_ANY, MI_EXTERNAL(never), MI_DISABLE), MI_ON(MI_ZERO_DIVIDE, MI_BRANCH(1)))
{
    seven = divide(); /* line: call divide */
}

MI_PROGRAM(outer, MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(never)))
{
    mi_call(inner); /* line: call inner */
}

MI_PROGRAM(clumsy)
{
    *nowhere = 1; /* line: clumsy */
}

MI_PROGRAM(badly_guarded, MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(clumsy)))
{
    seven = divide();
}

MI_PROGRAM(descend, MI_ON(MI_ANY, MI_RESIGNAL))
{
    long left = mi_integer_argument(1);
    if (left > 0)
        mi_call(descend, left - 1);
    seven = divide();
}

/* NOLINTNEXTLINE(misc-no-recursion): it is meant to overflow the stack. */
__attribute__((noinline)) static int recurse(int depth)
{
    volatile int kept = depth;
    return zero ? 0 : recurse(depth + 1) + kept; /* line: recurse */
}

static int compare(const void *a, const void *b)
{
    return a == b ? 0 : divide();
}

static int in_thread(void *unused)
{
    (void)unused;
    return divide();
}

static void fail_in_thread(void)
{
    thrd_t thread;
    thrd_create(&thread, in_thread, NULL);
    thrd_join(thread, NULL);
}

int main(int argc, char **argv)
{
#define WAY(name) if (argc > 1 && strcmp(argv[1], name) == 0)
    printf("before the end\n");
    WAY("search") mi_call(outer);                                     /* line: call outer */
    WAY("library") seven = (int)strtol(nowhere, NULL, 10);            /* line: strtol */
    WAY("callback") qsort(argv, 2, sizeof *argv, compare);            /* line: qsort */
    WAY("jump")((void (*)(void))nowhere)();                           /* line: jump */
    WAY("signal") mi_signal(0x70FF, MI_COMPARE("\033[2J\xc2\x9b\n")); /* line: signal */
    WAY("reason") mi_call((mi_program)fail_in_thread);                /* line: reason */
    WAY("abort") abort();                                             /* line: abort */
    WAY("overflow") seven = recurse(0);
    WAY("handler") mi_call(badly_guarded);
    WAY("deep") mi_call(descend, 1000);
    WAY("thread") fail_in_thread();
    WAY("pdeh")
    {
        mi_set_pdeh(clumsy);
        seven = divide();
    }
    return 0;
}
