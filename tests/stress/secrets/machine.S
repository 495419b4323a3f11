/* Single instructions, run with chosen values in the registers and the stack pointer. */
#include <remi/traps.h>

#define REGISTERS_RSP (13 * 8) /* in a struct registers */
#define REGISTERS_SITE (14 * 8)

.macro name symbol
    .globl \symbol
\symbol:
.endm

.macro site symbol, instruction:vararg
    .balign 16
    name \symbol
    .rept 2 /* the site, and its twin */
    \instruction
    jmp site_after
    .balign 16
    .endr
.endm

    .text

/* R15 keeps the real stack pointer meanwhile. */
name perform
    .irp register, rbx, rbp, r12, r13, r14, r15, rdi
    push %\register
    .endr
    mov %rsp, %r15
    mov %rdi, %r14
    .set offset, 0
    .irp register, rax, rdi, rsi, rdx, rbp, rbx, rcx, r8, r9, r10, r11, r12, r13
    mov offset(%r14), %\register
    .set offset, offset + 8
    .endr
    cmpq $0, REGISTERS_RSP(%r14)
    cmovne REGISTERS_RSP(%r14), %rsp
    cmp %r12, %r13 /* so that the flags hold a secret too, if the registers do */
    jmp *REGISTERS_SITE(%r14)

name site_after
    xchg %rsp, %r15
    call observe_registers
    .irp register, rdi, r15, r14, r13, r12, rbp, rbx
    pop %\register
    .endr
    ret

/* The `perform` that set R15 may have returned, so this never does. */
name site_landing
    xchg %rsp, %r15
    call observe_registers
    call after_landing
    ud2

    site site_trap, syscall
    site site_gate, int $GATE_TRAP
    site site_chme, int $GATE_CHME
    site site_chms, int $GATE_CHMS
    site site_rei, int $GATE_REI
    site site_call, call *%rax
    site site_read, mov (%rdi), %rax
    site site_divide, divq (%rdi)
    site site_illegal, ud2

/* Calls note_registers(general registers and flags, floating-point state). */
name observe_registers
    pushf
    .irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15, rbx, rbp
    push %\register
    .endr
    mov %rsp, %rbp
    sub $512, %rsp
    and $-16, %rsp
    fxsave64 (%rsp)
    mov %rbp, %rdi
    mov %rsp, %rsi
    call note_registers
    mov %rbp, %rsp
    pop %rbp
    add $15 * 8, %rsp
    ret

    .section .note.GNU-stack, "", @progbits
