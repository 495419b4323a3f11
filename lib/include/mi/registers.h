/*
 * A handler's view of the registers of an invocation that it may resume. To mend a divisor:
 *
 *     struct mi_registers registers = mi_registers();
 *     registers.general[MI_RCX] = 1;
 *     mi_set_registers(&registers);
 *     mi_retry();
 */
#ifndef MI_REGISTERS_H
#define MI_REGISTERS_H

#include <remi/psl.h>
#include <remi/templates.h>
#include <remi/trap.h>

/* Places in `general`. They are the numbers that x86 instructions hold. */
enum mi_register {
    MI_RAX,
    MI_RCX,
    MI_RDX,
    MI_RBX,
    MI_RSP,
    MI_RBP,
    MI_RSI,
    MI_RDI,
    MI_R8,
    MI_R9,
    MI_R10,
    MI_R11,
    MI_R12,
    MI_R13,
    MI_R14,
    MI_R15,
};

/* Those of the invocation at this offset, as for mi_resume_at. All zeros if it is refused. */
REMI_INLINE struct mi_registers mi_registers_at(int offset)
{
    struct mi_registers registers = {0};
    remi_trap2(TRAP_GET_REGISTERS, (uintptr_t)&registers, (uintptr_t)offset);
    __asm__("" : "+m"(registers)); /* a static analyser cannot see that the trap wrote it */
    return registers;
}

/* If the PC is changed, mi_resume and mi_retry both go on exactly there. */
REMI_INLINE void mi_set_registers_at(int offset, const struct mi_registers *registers)
{
    remi_trap2(TRAP_SET_REGISTERS, (uintptr_t)registers, (uintptr_t)offset);
}

/* The same two for the code that mi_resume would go back to. */
REMI_INLINE struct mi_registers mi_registers(void)
{
    return mi_registers_at(MI_INTERRUPTED);
}

REMI_INLINE void mi_set_registers(const struct mi_registers *registers)
{
    mi_set_registers_at(MI_INTERRUPTED, registers);
}

#endif
