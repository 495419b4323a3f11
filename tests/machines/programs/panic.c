/* Changes mode on the interrupt stack, which is a panic. */
#include <vax.h>

VAX_HANDLER(on_interrupt_stack)
{
    vax_chmk(0);
}

VAX_SERVICE(KERNEL, service)
{
    vax_set_vector(SCB_SOFTWARE(5), on_interrupt_stack, VAX_VECTOR_INTERRUPT_STACK);
    vax_request_interrupt(5);
    return 0;
}

int main(void)
{
    return (int)vax_chmk(0);
}
