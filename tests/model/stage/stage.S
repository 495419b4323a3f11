/*
 * The code of the image that scenarios are played in. Every role asks the player for an order,
 * carries it out at one of the sites, and asks again. host.c does the same on the fake machine.
 */
#include "stage/cast.h"
#include <remi/image.h>
#include <remi/psl.h>
#include <remi/traps.h>

#define FRAME_CODE (16 * 8) /* in a struct vax_frame */

.macro name_role number
    .balign 16
    .globl stage_role_\number
stage_role_\number:
.endm

.macro role number
    name_role \number
    mov $\number, %edi
    jmp begin
.endm

.macro site number
    .org stage_sites + (\number) * SITE_SPACING, 0xCC
.endm

.macro plain_site number, instruction:vararg
    site \number
    \instruction
    jmp go_on
.endm

    .text
#define PLAIN_ROLE(number) role number;
    EACH_PLAIN_PROGRAM(PLAIN_ROLE)
    role USER_SERVICE
    role INTERNAL_HANDLER
    role OTHER_INTERNAL_HANDLER
    .balign 16
outward_role:
    role OUTWARD_FUNCTION

begin:
    pop %rcx
    sub $DESK_SIZE, %rsp
    mov %rsp, %rsi
    mov %rbx, %rdx
    call player_enter
    jmp obey
go_on:
    sub $FRAMES_SIZE, %rsp /* the stack pointer is within the desk, which the player writes */
    mov %r15d, %edi
    mov %rax, %rsi
    call player_continue
obey: /* a struct order */
    mov 0(%rax), %rcx
    mov 16(%rax), %rdi
    mov 24(%rax), %rsi
    mov 32(%rax), %rdx
    mov 40(%rax), %rbx
    mov 48(%rax), %rsp
    mov 56(%rax), %rbp
    mov 64(%rax), %r15
    mov 8(%rax), %rax
    jmp *%rcx

    .globl stage_sites
stage_sites:
    plain_site SITE_TRAP, syscall
    .irp mode, VAX_KERNEL, VAX_EXECUTIVE, VAX_SUPERVISOR, VAX_USER
    plain_site (SITE_CHM+\mode), int $GATE_CHMK + \mode
    .endr
    plain_site SITE_REI, int $GATE_REI
    plain_site SITE_DIVIDE, div %edi
    plain_site SITE_READ, mov (%rdi), %ecx
    plain_site SITE_WRITE, mov %ecx, (%rdi)
    plain_site SITE_JUMP, jmp *%rdi
    plain_site SITE_ILLEGAL, ud2
    plain_site SITE_BREAKPOINT, int3
    site SITE_RETURN
    add $DESK_SIZE, %rsp
    jmp *%rdx
    plain_site SITE_RETURN_POINT, add $AT_RETURN_POINT, %rax
    site SITE_OUTWARD
    sub $128, %rsp
    and $-16, %rsp
    mov $outward_role, %eax
    jmp __remi_enter
    plain_site SITE_TARGET, add $AT_TARGET, %rax
    plain_site (SITE_TARGET+1), add $2 * AT_TARGET, %rax

    .section .vax.supervisor.text, "ax"
    role SUPERVISOR_SERVICE

    .section .vax.executive.text, "ax"
    role EXECUTIVE_PROGRAM

/* With a code other than 0, it removes the PDEH, which an outer mode may be unable to. */
    name_role EXECUTIVE_SERVICE
    mov %rdi, %rax
    mov $EXECUTIVE_SERVICE, %edi
    cmpq $0, FRAME_CODE(%rax)
    je begin
    xor %edi, %edi
    mov $TRAP_SET_PDEH, %eax
    syscall
    ret

.macro entry name, function
    .globl \name
\name:
    call \function
    ud2
.endm

    .text
    entry _start, guest_start
    entry start_thread, guest_play
    entry finish, guest_finish

    .section .note.remi, "a", @note
    .balign 4
    .long 2f - 1f, 4f - 3f, REMI_NOTE_TYPE
1:  .asciz REMI_NOTE_NAME
2:  .balign 4
3:  .quad REMI_IMAGE_VERSION, __remi_programs, __remi_programs_end, __remi_enter
    .quad __remi_enter_first, __remi_returned, __remi_enter_chm, __remi_enter_vector
    .quad start_thread, finish, 0
4:

    .section .note.GNU-stack, "", @progbits
