/*
 * Every way into the kernel, and every way out.
 *
 * A program's registers go to the current context (struct arch_context), and C then runs on the
 * empty trap stack with interrupts off. arch_leave loads whichever context is current by then.
 *
 * A trap is a system call. A gate is a vector that a program enters on purpose, with INT.
 *
 *     in    SYSCALL, a trap                 x86_syscall, then x86_trap or a shortcut's entry
 *           a fault, gate or interrupt      x86_vector_stubs, then x86_vector
 *     out   to a trap, or to a fresh start  arch_leave, by SYSRET
 *           to anywhere else                arch_leave, by IRET
 *           from two of the shortcuts       x86_query_trap and x86_call_trap, by SYSRET
 */
#include "arch/x86.h"
#include "offsets.h"
#include <remi/traps.h>

/* The general registers by number, apart from RAX, RCX, RSP and R11, which need special care. */
.macro for_plain_registers action, base
    \action 2, rdx, \base
    \action 3, rbx, \base
    \action 5, rbp, \base
    \action 6, rsi, \base
    \action 7, rdi, \base
    .irp number, 8, 9, 10, 12, 13, 14, 15
    \action \number, r\number, \base
    .endr
.endm

.macro save number, register, base
    mov %\register, 8 * \number(%\base)
.endm

.macro load number, register, base
    mov 8 * \number(%\base), %\register
.endm

.macro function name
    .globl \name
    .type \name, @function
\name:
.endm

/* SYSCALL has put the PC in RCX and the flags in R11, and has left RSP as it was. */
.macro save_trap
    mov %rsp, CPU_program_sp(%rip)
    mov CPU_context(%rip), %rsp
    mov %rcx, CONTEXT_pc(%rsp)
    mov %r11, CONTEXT_status(%rsp)
    mov %rax, CONTEXT_rax(%rsp)
    for_plain_registers save, rsp
    mov CPU_program_sp(%rip), %rcx
    mov %rcx, CONTEXT_rsp(%rsp)
    mov CPU_trap_stack(%rip), %rsp
.endm

.macro unless_vetoed
    test %r11, CPU_shortcut_veto(%rip)
    jnz x86_trap
.endm

/* Calls a shortcut that keeps every register but those of its result. */
.macro call_frugal_shortcut
    unless_vetoed
    mov %rsp, CPU_program_sp(%rip)
    mov CPU_trap_stack(%rip), %rsp
    push %rax
    call *x86_shortcuts(, %rax, 8)
.endm

    .text
    .cfi_sections .debug_frame
    .cfi_startproc
    .cfi_undefined rip

/* EAX has the trap's number. Its entry is x86_trap, unless it has a shortcut. */
function x86_syscall
    cmp $TRAP_LIMIT, %rax
    jae 1f
    jmp *x86_trap_entries(, %rax, 8)
1:  mov %eax, %eax /* only EAX counts, and trap 0 stands for every unknown one */
    cmp $TRAP_LIMIT, %eax
    jb x86_syscall
    xor %eax, %eax
    jmp x86_trap

function x86_query_trap
    call_frugal_shortcut
    test %rax, %rax
    js declined
    mov CPU_program_sp(%rip), %rsp
    sysretq

/* RTX and RTNEXCP need not save their issuer's registers. A shortcut that returns has declined. */
function x86_return_trap
    call_frugal_shortcut
declined:
    pop %rax
    mov CPU_program_sp(%rip), %rsp
    jmp x86_trap

/* The callee starts with the caller's other registers, as after any call. */
function x86_call_trap
    unless_vetoed
    save_trap
    call *x86_shortcuts(, %rax, 8)
    test %rax, %rax
    jz 1f
    mov %rdx, %rsp
    mov %rax, %rcx
    mov %rdi, %rax
    mov $FLAGS_CLEAN, %r11d
    sysretq
1:  mov CPU_context(%rip), %rcx
    mov CONTEXT_rax(%rcx), %rax
    mov CONTEXT_rdx(%rcx), %rdx
    jmp handle_trap

/* A handler returns a struct fault, whose ID, in AX, is 0 unless it refuses. */
function x86_trap
    save_trap
handle_trap:
    call *x86_trap_handlers(, %rax, 8)
    test %ax, %ax
    jnz refused

/*
 * The general way out. One test of the context's status against exit_veto decides how:
 *
 *     no bit in common    SYSRET, which is quick but loses RCX and R11
 *     in the upper half   IRET. That half has the stop, which is 0 only for STOP_TRAP, and the
 *                         veto always has all of it set
 *     in the lower half   vax_leave, and then IRET. That half has the flags. Whenever there is
 *                         work, such as a change of mode or an interrupt to take, the veto has a
 *                         flag that every context has
 */
function arch_leave
    mov CPU_context(%rip), %rax
function x86_leave_to_rax
    mov CONTEXT_status(%rax), %r11
    test %r11, CPU_exit_veto(%rip)
    jnz leave_with_care
    for_plain_registers load, rax
    mov CONTEXT_pc(%rax), %rcx
    mov CONTEXT_rsp(%rax), %rsp
    mov CONTEXT_rax(%rax), %rax
    sysretq

refused:
    mov %rax, %rdi
    mov %rdx, %rsi
    call *arch_kernel + KERNEL_REFUSAL(%rip)
    jmp arch_leave

leave_with_care:
    test %r11d, CPU_exit_veto(%rip)
    jnz 1f
    mov CONTEXT_pc(%rax), %rcx
    shr $47, %rcx /* a PC outside the programs' half is for vax_leave to refuse */
    jz 2f
1:  mov CPU_trap_stack(%rip), %rsp
    call *arch_kernel + KERNEL_LEAVE(%rip)
    mov CPU_context(%rip), %rax
    mov CONTEXT_flags(%rax), %r11d

    /* The selectors are the kernel's choice, and of the flags only a program's own get through. */
2:  and $FLAGS_OF_PROGRAM, %r11d
    or $FLAGS_CLEAN, %r11d
    push CPU_data_selector(%rip)
    push CONTEXT_rsp(%rax)
    push %r11
    push CPU_code_selector(%rip)
    cmpb $0, CONTEXT_is_32_bit(%rax)
    je 3f
    movq $SELECTOR_CODE_32, (%rsp)
    movl $0, CONTEXT_pc + 4(%rax) /* past the segment's limit, IRET itself could fault */
3:  push CONTEXT_pc(%rax)
load_and_iret:
    for_plain_registers load, rax
    mov CONTEXT_rcx(%rax), %rcx
    mov CONTEXT_r11(%rax), %r11
    mov CONTEXT_rax(%rax), %rax
x86_ignore_vector:
    iretq

/* Only AMD's processors have SYSCALL in 32-bit code. It is made to fault there as on Intel's. */
function x86_syscall_32
    sub $2, %ecx
    save_trap
    mov $VECTOR_INVALID_OPCODE, %edi
    xor %esi, %esi
    mov $SELECTOR_CODE_32, %edx
    jmp dispatch

/*
 * For every vector the processor changes to a small stack that is named in its interrupt stack
 * table (IST), and the vector's stub completes this frame there:
 *
 *     SS, RSP, RFLAGS, CS, RIP, error code, vector    <- RSP
 */
#define FRAME_PC 16
#define FRAME_CS 24

    .balign VECTOR_STUB_SIZE
function x86_vector_stubs
    .set vector, 0
    .rept VECTORS
    .if vector == VECTOR_NMI || vector == VECTOR_SPURIOUS
    jmp x86_ignore_vector
    .else
    .if vector >= VECTOR_FIRST_INTERRUPT || !((VECTORS_WITH_ERROR_CODE >> (vector & 31)) & 1)
    push $0
    .endif
    push $vector
    jmp x86_vector
    .endif
    .balign VECTOR_STUB_SIZE
    .set vector, vector + 1
    .endr

function x86_vector
    cmpw $SELECTOR_KERNEL_CODE, FRAME_CS(%rsp)
    je from_ring_0
from_program:
    push %rax
    mov CPU_context(%rip), %rax
    pop CONTEXT_rax(%rax)
    mov %rcx, CONTEXT_rcx(%rax)
    mov %r11, CONTEXT_r11(%rax)
    for_plain_registers save, rax
    pop %rdi /* the vector, */
    pop %rsi /* the error code */
    pop CONTEXT_pc(%rax)
    pop %rdx /* and CS are the three arguments of x86_fault or x86_dispatch */
    pop %rcx
    mov %ecx, CONTEXT_flags(%rax)
    pop CONTEXT_rsp(%rax)

    /*
     * From here to `dispatch` is a change to the kernel's stack, and two quirks of the hardware. A
     * vector from ring 3 makes SS null, and AMD's SYSRET would leave it unusable to 32-bit code.
     */
    mov kernel_data_selector(%rip), %ss

    /* A vector leaves DF and AC as they were. Here AC matters only with SMAP: see inline.h. */
1:  mov CPU_trap_stack(%rip), %rsp
2:  cld
    .pushsection .text.with_smap, "ax"
3:  mov CPU_trap_stack(%rip), %rsp
    clac
    jmp 2b
    .popsection
    .pushsection .access_switches, "a"
    .quad 1b, 3b
    .popsection
dispatch:
    call *vector_handlers(, %rdi, 8)
    jmp arch_leave

    .pushsection .rodata
    .balign 8
vector_handlers:
    .rept VECTOR_FIRST_INTERRUPT
    .quad x86_fault
    .endr
    .rept VECTORS - VECTOR_FIRST_INTERRUPT
    .quad x86_dispatch
    .endr
    .popsection

/* Ring 0 runs the kernel, and also the kernel-mode parts of programs. */
from_ring_0:
    cmpq $kernel_text, FRAME_PC(%rsp)
    jb from_program
    cmpq $kernel_constants, FRAME_PC(%rsp)
    jae from_program
    sub $CONTEXT_SIZE + 8, %rsp
    mov %rax, CONTEXT_rax(%rsp)
    mov %rcx, CONTEXT_rcx(%rsp)
    mov %r11, CONTEXT_r11(%rsp)
    for_plain_registers save, rsp
    cld
    mov %rsp, %rdi
    lea CONTEXT_SIZE + 8(%rsp), %rsi
    call x86_dispatch_in_kernel
    mov %rsp, %rax
    add $CONTEXT_SIZE + 8 + FRAME_PC, %rsp /* only an NMI can come now, and on another stack */
    jmp load_and_iret
    .cfi_endproc

kernel_data_selector:
    .short SELECTOR_KERNEL_DATA

function arch_call_on_stack
    .cfi_startproc
    push %rbp
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset rbp, 0
    mov %rsp, %rbp
    .cfi_def_cfa_register rbp
    mov %rsi, %rsp
    call *%rdi
    leave
    .cfi_def_cfa rsp, 8
    ret
    .cfi_endproc

/* The caller's registers, as they will be when this returns. */
function arch_capture_context
    for_plain_registers save, rdi
    mov (%rsp), %rax
    mov %rax, CONTEXT_pc(%rdi)
    lea 8(%rsp), %rax
    mov %rax, CONTEXT_rsp(%rdi)
    ret
