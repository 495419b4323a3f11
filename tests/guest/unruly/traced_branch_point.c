/* A branch point passed with T set that takes the trace faults loops its thread, not the kernel. */
#include "check.h"
#include <stdlib.h>
#include <threads.h>
#include <vax.h>

static volatile long landings;

/* The trap is the first instruction that is traced, and the count is where it lands. */
MI_PROGRAM(branch_for_ever, MI_ON(MI_TRACE, MI_BRANCH(1)))
{
    __asm__ volatile("lea -128(%%rsp), %%rsp\nmov $1f, %%esi\npushf\norl $0x100, (%%rsp)\npopf\n"
                     "syscall\n1: incq %0\nud2"
                     : "+m"(landings)
                     : "a"(TRAP_BRANCH_POINT), "D"(1)
                     : "rsi", "rcx", "r11", "memory");
}

static int run(void *unused)
{
    (void)unused;
    mi_call(branch_for_ever);
    return 0;
}

int main(void)
{
    thrd_t thread;
    check_equal(thrd_create(&thread, run, NULL), thrd_success, "the thread starts");
    while (landings < 3)
        thrd_yield();
    check(landings >= 3, "REI-8: each landing runs an instruction, and other threads get a turn");
    exit(checks_done());
}
