/*
 * Where a thread's base entry begins, and the note that tells the kernel so. Each thread carves
 * its thread-local data from the top of its stack:
 *
 *     the FS base's own address      <- FS base
 *     thread-local data
 *     room for the last flush after a failure
 *     the frames of the thread's programs
 */
#include <remi/image.h>
#include <remi/psl.h>

#include "start/start.h"

#define FAILURE_ROOM 768

.macro stub name
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
    .cfi_undefined rip
    xor %ebp, %ebp
.endm

.macro end_stub name
    ud2
    .cfi_endproc
    .size \name, . - \name
.endm

    .text
stub _start
    mov $__remi_run_main, %ebx
    test %rdi, %rdi /* Remi passes the arguments' address here, and Linux zero */
    jnz __remi_begin
    mov %rsp, %rdi
    sub $16, %rsp
    call __remi_leave_linux
end_stub _start

stub __remi_start_thread
    mov $__remi_run_thread, %ebx
    jmp __remi_begin
end_stub __remi_start_thread

/* Calls RBX(RDI, RSI, RDX) once the thread has its data. */
stub __remi_begin
    mov %rdi, %r12
    mov %rsi, %r13
    mov %rdx, %r14
    lea -8(%rsp), %rdi
    mov $__remi_tls_alignment, %eax
    neg %rax
    and %rax, %rdi
    mov %rdi, %rsi
    sub $__remi_tls_size, %rsi
    and $-16, %rsi

    /* A page at a time, so that data too large for the stack meets the guard. */
1:  sub $VAX_PAGE_SIZE, %rsp
    cmp %rsi, %rsp
    jbe 2f
    orb $0, (%rsp)
    jmp 1b
2:  mov %rsi, %rsp
    call __remi_set_up_thread
    sub $FAILURE_ROOM, %rsp
    mov %r12, %rdi
    mov %r13, %rsi
    mov %r14, %rdx
    call *%rbx
end_stub __remi_begin

/* A process that failed for lack of memory cannot have another page of stack. */
stub __remi_enter_finish
    cmp $ENDING_FAILURE, %edi
    jne 1f
    mov %fs:0, %rax
    sub $__remi_tls_size, %rax
    and $-16, %rax
    mov %rax, %rsp
1:  call __remi_finish
end_stub __remi_enter_finish

    .section .note.remi, "a", @note
    .balign 4
    .long 2f - 1f, 4f - 3f, REMI_NOTE_TYPE
1:  .asciz REMI_NOTE_NAME
2:  .balign 4
3:  .quad REMI_IMAGE_VERSION, __remi_programs, __remi_programs_end
    .quad __remi_enter, __remi_enter_first, __remi_returned, __remi_enter_chm, __remi_enter_vector
    .quad __remi_start_thread, __remi_enter_finish, __remi_release_locks, __remi_enter_with_list
4:

/* Brings in the library's record for `main`, unless the program has its own. */
    .globl mi_record_main

    .section .note.GNU-stack, "", @progbits
