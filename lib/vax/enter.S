/*
 * Where a handler written in C begins and ends. The stub completes a struct vax_frame:
 *
 *     PSL, PC, address, code, handler    pushed by the kernel; only a fault has an address
 *     R8, RCX, RDX, RSI                  `arguments`
 *     RDI, RAX, RBX, RBP, R9 to R15      <- the handler's operand
 *
 * Loading them all back leaves nothing of the inner mode in a register. The kernel does the same
 * for the floating-point state.
 */
#include <remi/traps.h>

#define FRAME_RAX (9 * 8)
#define FRAME_HANDLER (15 * 8)

.macro handler_stub name, has_result
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
    .cfi_undefined rip
    .irp register, r8, rcx, rdx, rsi, rdi, rax, rbx, rbp, r9, r10, r11, r12, r13, r14, r15
    push %\register
    .endr
    mov %rsp, %rbx
    mov %rsp, %rdi
    and $-16, %rsp
    call *FRAME_HANDLER(%rbx)
    mov %rbx, %rsp
    .if \has_result
    mov %rax, FRAME_RAX(%rsp)
    .endif
    .irp register, r15, r14, r13, r12, r11, r10, r9, rbp, rbx, rax, rdi, rsi, rdx, rcx, r8
    pop %\register
    .endr
    add $3 * 8, %rsp
    int $GATE_REI
    ud2
    .cfi_endproc
    .size \name, . - \name
.endm

    .text
    handler_stub __remi_enter_chm, 1
    handler_stub __remi_enter_vector, 0

    .section .note.GNU-stack, "", @progbits
