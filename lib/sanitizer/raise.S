/* __remi_raise_in_caller(id, address, access) returns, and raises the exception where it lands. */
#include <remi/traps.h>

    .text
    .globl __remi_raise_in_caller
    .type __remi_raise_in_caller, @function
__remi_raise_in_caller:
    .cfi_startproc
    pop %r8
    .cfi_adjust_cfa_offset -8
    .cfi_register rip, r8
    mov %edi, %edi /* the upper halves of 32-bit arguments are undefined */
    mov %edx, %edx
    mov $TRAP_RAISE_AT, %eax
    syscall
    jmp *%r8 /* only if the trap was refused, and that was resumed */
    .cfi_endproc
    .size __remi_raise_in_caller, . - __remi_raise_in_caller

    .section .note.GNU-stack, "", @progbits
