/* An external handler is a program of its own. It runs on top of the fault, and then resumes it. */
#include <mi.h>
#include <stdio.h>

MI_PROGRAM(report)
{
    unsigned id = mi_exception_id(); /* RETEXCPD */
    printf("caught %04X (%s), %s\n", id, mi_message_id(id).text, mi_exception_name(id));
    mi_resume(); /* RTNEXCP */
}

MI_MAIN(MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(report)))
{
    volatile int total = 84, count = 0;
    volatile int average = total / count; /* NOLINT(clang-analyzer-core.DivideZero) */
    /* The divide was skipped, so this is no quotient. */
    (void)average;
    puts("carried on after the divide");
    return 0;
}
