/*
 * A fake machine, on which the kernel runs inside a host process, under the sanitizers. It runs no
 * program code. Its user does what that code would: changes the registers, touches memory, and
 * enters the kernel. Each entry returns with the registers of whatever is to run next.
 */
#ifndef MACHINE_MACHINE_H
#define MACHINE_MACHINE_H

#include "arch/arch.h"
#include <remi/exceptions.h>
#include <remi/image.h>

/* Only the general registers, the PC and the flags count. */
extern struct arch_context machine_registers;

/* Whether what the kernel prints goes to standard error. A panic aborts. */
extern bool machine_shows_console;

/* Boots with this image. Its first process, whose end would halt the machine, sleeps for ever. */
void machine_boot(struct arch_range image);

/* Starts another process of the image as it is now. False if the kernel refuses. */
bool machine_start_process(void);

/* True while no thread can run. */
bool machine_is_idle(void);

/* The entry points of the running image. */
const struct remi_image *machine_stubs(void);

/* These carry out the two-byte instruction at the PC: SYSCALL, or INT for REI or a CHMx. */
void machine_trap(void);
void machine_gate(unsigned number);

/* The instruction at the PC faults. */
void machine_fault(enum arch_cause cause, uintptr_t address);

/* Moves time on to the timer's next interrupt, and takes it. */
void machine_tick(void);

/* What the MMU makes of an access by the running code: the host's view of the byte, or null. */
void *machine_translate(uintptr_t address, enum mi_access access);

/*
 * The same, but where the MMU refuses, it takes the page fault. Then the PC says what to do next.
 */
void *machine_touch(uintptr_t address, enum mi_access access);

#endif
