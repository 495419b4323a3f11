/* The processor's state, and the kernel's hooks. */
#include "arch/arch.h"

struct cpu arch_boot_cpu;
struct arch_kernel arch_kernel;

/* Interrupts come in only after the instruction that follows STI, so none can be missed. */
void arch_wait_for_interrupt(void)
{
    __asm__ volatile("sti\nhlt\ncli" : : : "memory");
}
