/* Kernel-mode code that goes wrong, or keeps the processor, in the way that its argument names. */
#include <string.h>
#include <vax.h>

static const char *what;

static bool is(const char *name)
{
    return strcmp(what, name) == 0;
}

/* NOLINTNEXTLINE(misc-no-recursion): running out of stack is its purpose. */
static __attribute__((noinline)) int descend(int depth)
{
    volatile char frame[1024] = {0};
    return depth < 0 ? 0 : descend(depth + 1) + frame[0];
}

VAX_HANDLER(on_interrupt_stack)
{
    if (is("chm"))
        vax_chme(0); /* line: chm */
    descend(0);
}

VAX_SERVICE(EXECUTIVE, executive_service)
{
    return 0;
}

VAX_SERVICE(KERNEL, kernel_service)
{
    if (is("kernel-stack"))
        return descend(0);
    if (is("chm-forever"))
        return vax_chmk(0); /* line: chm-forever */
    if (is("spin")) {
        vax_set_ipl(VAX_IPL_MAX);
        vax_printf("at IPL %d, a wait gives %s\n", (int)vax_mfpr(VAX_IPL),
                   remi_trap3(TRAP_WAIT, 0, 0, UINT64_MAX) == -REMI_EDEADLK ? "EDEADLK"
                                                                            : "no error");
        for (;;)
            continue;
    }
    vax_set_vector(SCB_SOFTWARE(5), on_interrupt_stack, VAX_VECTOR_INTERRUPT_STACK);
    vax_request_interrupt(5);
    return 0; /* line: interrupted */
}

int main(int argc, char **argv)
{
    what = argv[argc - 1];
    return (int)vax_chmk(0); /* line: main */
}
