/* The instructions as bare system traps: a handler reads a divide fault's ID, and resumes. */
#include <mi.h>

    .section .rodata
caught:
    .asciz "caught %02X%02X\n"
resumed:
    .asciz "resumed after the divide"

    .balign 16
resume_caller:                  /* RTNEXCP's template */
    .long -1, 0, 0, 0           /* the invocation before this one */
    .byte 0, 0x05, 0            /* 0x04: that is an offset; 0x01: resume */

    .text
mi_program report
mi_begin
    sub $56, %rsp               /* a 16-byte aligned receiver */
    .cfi_adjust_cfa_offset 56
    movl $48, (%rsp)            /* bytes provided */
    mov %rsp, %rdi
    mov $2, %esi                /* for an external handler */
    mi_trap TRAP_RETEXCPD

    lea caught(%rip), %rdi
    movzbl 8(%rsp), %esi
    movzbl 9(%rsp), %edx
    xor %eax, %eax
    call printf

    lea resume_caller(%rip), %rdi
    mi_trap TRAP_RTNEXCP
mi_end

mi_program main
    mi_on MI_ZERO_DIVIDE, external=report
mi_begin
    sub $8, %rsp
    .cfi_adjust_cfa_offset 8
    mov $84, %eax
    xor %edx, %edx
    xor %ecx, %ecx
    div %ecx

    lea resumed(%rip), %rdi
    call puts
    xor %edi, %edi              /* return point 0 */
    mi_trap TRAP_RTX
mi_end
