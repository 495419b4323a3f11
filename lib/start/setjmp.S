/* setjmp and longjmp, for every mode. Only in user mode do they touch the library's state. */
#include <remi/psl.h>
#include <remi/traps.h>

/* A jmp_buf starts with the registers that a call preserves. */
#define PRESERVED rbx, rbp, r12, r13, r14, r15
#define SAVED_SP (6 * 8)
#define SAVED_PC (7 * 8)
#define SAVED_PLACE (8 * 8)
#define SAVED_LOCKS (10 * 8) /* how many were held, or INNER_MODE */
#define SAVED_MASK (10 * 8 + 4) /* 0, or the blocked signals and HAS_MASK */

#define INNER_MODE (-1)
#define HAS_MASK 1 /* the bit that no signal has */

.macro function name, aliases:vararg
    .irp alias, \aliases
    .weak \alias
    .set \alias, \name
    .endr
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
.endm

    .text
function setjmp, _setjmp
    xor %esi, %esi
    .weak sigsetjmp
    .type sigsetjmp, @function
sigsetjmp:
    .set offset, 0
    .irp register, PRESERVED
    mov %\register, offset(%rdi)
    .set offset, offset + 8
    .endr
    lea 8(%rsp), %rax
    mov %rax, SAVED_SP(%rdi)
    mov (%rsp), %rax
    mov %rax, SAVED_PC(%rdi)
    mov $TRAP_PLACE, %eax
    syscall
    mov %rax, SAVED_PLACE(%rdi)
    mov %rdx, SAVED_PLACE + 8(%rdi)

    mov $TRAP_MOVPSL, %eax
    syscall
    mov $INNER_MODE, %edx
    movl $0, SAVED_MASK(%rdi)
    and $PSL_MODE_MASK, %eax
    cmp $PSL_MAKE(VAX_USER, 0, 0), %eax
    jne 1f
    mov %fs:__remi_held_locks@tpoff, %edx
    test %esi, %esi
    jz 1f
    mov %fs:__remi_signals@tpoff, %eax
    or $HAS_MASK, %eax
    mov %eax, SAVED_MASK(%rdi)
1:  mov %edx, SAVED_LOCKS(%rdi)
    xor %eax, %eax
    ret
    .cfi_endproc
    .size setjmp, . - setjmp

/* The exits that the trap runs may change the jmp_buf, so all of it is read first. */
function longjmp, _longjmp, siglongjmp
    .set offset, 0
    .irp register, PRESERVED
    push %\register
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset \register, 0
    mov offset(%rdi), %\register
    .set offset, offset + 8
    .endr
    cmp $1, %esi
    adc $0, %esi
    mov %esi, %edx
    mov SAVED_SP(%rdi), %r8
    mov SAVED_PC(%rdi), %r9
    mov SAVED_LOCKS(%rdi), %r10 /* with the mask in its upper half */
    mov SAVED_PLACE + 8(%rdi), %rsi
    mov SAVED_PLACE(%rdi), %rdi
    mov $TRAP_JUMP, %eax
    syscall

    /* From here on, this is setjmp returning. */
    .cfi_def_cfa r8, 0
    .cfi_register rip, r9
    .irp register, PRESERVED
    .cfi_same_value \register
    .endr
    mov %r8, %rsp
    push %r9
    .cfi_def_cfa rsp, 8
    .cfi_offset rip, -8
    push %rdx
    .cfi_adjust_cfa_offset 8
    cmp $INNER_MODE, %r10d
    je 2f
    push %r10
    push %r10 /* twice, to keep the stack aligned */
    .cfi_adjust_cfa_offset 16
    mov %r10d, %edi
    call _remi_release_locks_to
    mov 4(%rsp), %edi
    test %edi, %edi
    jz 1f
    call _remi_set_signal_mask
1:  add $16, %rsp
    .cfi_adjust_cfa_offset -16
2:  pop %rax
    .cfi_adjust_cfa_offset -8
    ret
    .cfi_endproc
    .size longjmp, . - longjmp

    .section .note.GNU-stack, "", @progbits
