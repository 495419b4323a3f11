/* Calls that are made with REI: into an outer mode, and into 32-bit code. */
#include <remi/psl.h>
#include <remi/traps.h>

.macro function name
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
    .irp register, rbp, rbx, r12, r13, r14, r15
    push %\register
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset \register, 0
    .endr
    mov %rsp, %rbp
    .cfi_def_cfa_register rbp
.endm

.macro end_function name
    mov %rbp, %rsp
    .irp register, r15, r14, r13, r12, rbx, rbp
    pop %\register
    .endr
    .cfi_def_cfa rsp, 8
    ret
    .cfi_endproc
    .size \name, . - \name
.endm

    .text

/* REI changes no register, so those that held this mode's values are cleared first. */
function vax_call_outward
    and $3, %edi
    imul $PSL_MAKE(1, 1, 0), %edi
    push %rdi
    push $__remi_outward
    mov %rsi, %rax
    mov %rdx, %rdi
    .irp register, ebx, ecx, r8d, r9d, r10d, r11d, r12d, r13d, r14d, r15d
    xor %\register, %\register
    .endr
    .irp number, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    xorps %xmm\number, %xmm\number
    .endr
    int $GATE_REI
end_function vax_call_outward

/* The outer mode's stack pointer is wherever that mode left it, red zone and all. */
    .type __remi_outward, @function
__remi_outward:
    .cfi_startproc
    .cfi_undefined rip
    sub $128, %rsp
    and $-16, %rsp
    jmp __remi_enter
    .cfi_endproc
    .size __remi_outward, . - __remi_outward

/* 32-bit code keeps only the low halves of registers, which is enough for a stack below 4 GiB. */
function vax_call_32
    push $PSL_MAKE(VAX_USER, VAX_USER, 0)
    push $2f
    mov $PSL_CM | PSL_MAKE(VAX_USER, VAX_USER, 0), %eax
    push %rax
    push $1f
    int $GATE_REI
    jmp 2f
    .code32
1:  sub $4, %esp
    push %esi
    call *%edi
    add $8, %esp
    int $GATE_REI
    .code64
2:  mov %ebp, %ebp
end_function vax_call_32

    .section .note.GNU-stack, "", @progbits
