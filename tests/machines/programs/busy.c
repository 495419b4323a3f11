/* Goes in and out of the kernel in every way, in each outer mode in turn, until a byte comes. */
#include "../../guest/unruly/modes.h"
#include <threads.h>

static volatile bool is_over;
static volatile unsigned long handled;

ASSEMBLY(trap_without_stack, "mov %rsp, %r8\nxor %esp, %esp\nmov $0x23, %eax\nmov %eax, %gs\n"
                             "mov %edi, %eax\nsyscall\nmov %r8, %rsp");

MI_PROGRAM(count)
{
    handled++;
    mi_resume();
}

static int read_line(void *unused)
{
    (void)unused;
    while (getchar() != EOF)
        is_over = true;
    return 0;
}

MI_PROGRAM(body, MI_ON(MI_ANY, MI_EXTERNAL(count)))
{
    unsigned long rounds = handled = 0;
    is_over = false;
    printf("# ready\n");
    fflush(stdout);
    for (; !is_over; rounds++) {
        for (int i = 0; i < 50; i++)
            trap_without_stack(i % 2 ? TRAP_THREAD_ID : TRAP_PROCESS_ID);
        __asm__ volatile("ud2");
        mi_signal(0x7001);
    }
    check_equal(handled, 2 * rounds, in_mode("every exception is handled once, among NMIs"));
}

int main(void)
{
    thrd_t reader;
    thrd_create(&reader, read_line, NULL);
    in_each_mode(body);
    return checks_done();
}
