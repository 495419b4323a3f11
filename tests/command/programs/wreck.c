/* Kernel-mode code that harms the machine in the way that the argument names. */
#include <string.h>
#include <vax.h>

enum wreck {
    USE_UP_STACK,
    RESET,
    STOP_LISTENING,
};

/* NOLINTNEXTLINE(misc-no-recursion): it is meant to overflow the stack. */
VAX_CODE(KERNEL) static long recurse(volatile long depth)
{
    return depth < 0 ? 0 : recurse(depth + 1) + depth; /* line: recurse */
}

VAX_SERVICE(KERNEL, wreck)
{
    static const char no_table[10];
    if (frame->code == RESET)
        __asm__ volatile("lidt %0; int3" : : "m"(no_table));
    if (frame->code == STOP_LISTENING)
        __asm__ volatile("cli; hlt");
    return recurse(0);
}

int main(int argc, char **argv)
{
    enum wreck way = argc < 2 ? USE_UP_STACK : !strcmp(argv[1], "reset") ? RESET : STOP_LISTENING;
    return (int)vax_chmk(way);
}
