/* Stopping the machine: until an interrupt comes, or for good. */
#include "arch/x86.h"

#define BOCHS_SHUTDOWN 0x8900

/* Interrupts come in only after the instruction that follows STI, so none can be missed. */
void arch_wait_for_interrupt(void)
{
    __asm__ volatile("sti\nhlt\ncli" : : : "memory");
}

/* Bochs has a port for it. QEMU with -no-reboot ends at a triple fault, made with an empty IDT. */
void arch_power_off(void)
{
    x86_drain_serial();
    for (const char *letter = "Shutdown"; *letter; letter++)
        x86_out(BOCHS_SHUTDOWN, (uint8_t)*letter);
    static const uint16_t no_table[5];
    for (;;)
        __asm__ volatile("lidt %0\nint3" : : "m"(no_table));
}
