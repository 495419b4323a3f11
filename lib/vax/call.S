/* Calls that are made with REI: into an outer mode, and into 32-bit code. */
#include <mi.h>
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

#define X87_ENVIRONMENT -32(%rbp) /* 28 bytes, which begin with the control word */
#define SSE_CONTROL -4(%rbp)
#define MXCSR_FLAGS 0x3F

/*
 * REI changes no register, so those that held this mode's values are cleared first. Of the
 * floating-point state, the outer mode gets only the controls, such as the rounding.
 */
function vax_rei_outward_
    sub $32, %rsp
    fnstenv X87_ENVIRONMENT
    stmxcsr SSE_CONTROL
    fxrstor64 blank_float_state
    fldcw X87_ENVIRONMENT
    mov SSE_CONTROL, %eax
    and $~MXCSR_FLAGS, %eax
    push %rax
    ldmxcsr (%rsp)

    and $3, %edi
    imul $PSL_MAKE(1, 1, 0), %edi
    push %rdi
    push $__remi_outward
    mov %rsi, %rax
    mov %rdx, %rdi
    .irp register, ebx, ecx, r8d, r9d, r10d, r11d, r12d, r13d, r14d, r15d
    xor %\register, %\register
    .endr
    int $GATE_REI

    fldenv X87_ENVIRONMENT
    ldmxcsr SSE_CONTROL
end_function vax_rei_outward_

    .pushsection .rodata
    .balign 16
blank_float_state:
    .zero 512
    .popsection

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

/*
 * 32-bit code keeps only the low halves of registers, so a stack above 4 GiB is refused. The new
 * PSL keeps the caller's mode, so REI itself refuses an inner one.
 */
function vax_call_32
    mov %rsp, %rax
    shr $32, %rax
    jnz 3f
    mov $TRAP_MOVPSL, %eax
    syscall
    push %rax
    push $2f
    and $~(PSL_FPD | PSL_DV | PSL_FU | PSL_IV), %eax
    or $PSL_CM, %eax
    push %rax
    push $1f
    int $GATE_REI
    jmp 4f
    .code32
1:  sub $4, %esp
    push %esi
    call *%edi
    add $8, %esp
    int $GATE_REI
    .code64
2:  mov %ebp, %ebp
    jmp 5f
3:  mov $MI_RANGE, %edi
    mov $TRAP_RAISE, %eax
    syscall
4:  xor %eax, %eax
5:
end_function vax_call_32

    .section .note.GNU-stack, "", @progbits
