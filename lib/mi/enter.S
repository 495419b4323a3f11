/* Where invocations begin and end, and where a branch point is captured. */
#include <remi/traps.h>

    .text

/* The result's address moves to a register that the program must preserve. */
    .globl __remi_enter_first
    .type __remi_enter_first, @function
__remi_enter_first:
    .cfi_startproc
    .cfi_undefined rip
    mov %r8, %rbx
    call *%rax
    mov %eax, (%rbx)
    jmp .Lreturn
    .cfi_endproc
    .size __remi_enter_first, . - __remi_enter_first

/* The callee finds its list of arguments above its frame: see mi_handed_over_. */
    .globl __remi_enter_with_list, __remi_called_with_list
    .type __remi_enter_with_list, @function
__remi_enter_with_list:
    .cfi_startproc
    .cfi_undefined rip
    and $-32, %rsp
    push %rsi
    push %rsi
    call *%rax
__remi_called_with_list:
    jmp .Lreturn
    .cfi_endproc
    .size __remi_enter_with_list, . - __remi_enter_with_list

/* A program or internal handler that returns in C does RTX 0. The kernel never resumes past it. */
    .globl __remi_enter, __remi_returned
    .type __remi_enter, @function
__remi_enter:
    .cfi_startproc
    .cfi_undefined rip
    call *%rax
.Lreturn:
    xor %edi, %edi
    mov $TRAP_RTX, %eax
    syscall
__remi_returned:
    ud2
    .cfi_endproc
    .size __remi_enter, . - __remi_enter

/* The return address comes off the stack first, so that the kernel records the caller's state. */
.macro branch_point name, trap
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
    mov %rsi, %rdx
    pop %rsi
    .cfi_adjust_cfa_offset -8
    .cfi_register rip, rsi
    mov $\trap, %eax
    syscall
    jmp *%rsi
    .cfi_endproc
    .size \name, . - \name
.endm

    branch_point mi_framed_branch_point_, TRAP_FRAMED_BRANCH_POINT
    branch_point mi_branch_point, TRAP_BRANCH_POINT /* for assembly, which gives no frame */

    .section .note.GNU-stack, "", @progbits
