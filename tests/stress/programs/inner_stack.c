/* Fails with its stack pointer at executive data, which a report must not show as its callers. */
#include <vax.h>

static void betrayed(void)
{
}

static const char *secrets[64] VAX_DATA(EXECUTIVE) = {[0 ... 63] = (const char *)betrayed + 1};

__attribute__((naked, noinline)) static void fail_on(__attribute__((unused)) void *stack)
{
    __asm__("mov %rdi, %rsp\nud2");
}

int main(void)
{
    fail_on(secrets);
}
