/* Copying and filling. QEMU runs REP MOVS one slow step at a time, so these are plain loops. */

.macro function name
    .globl \name
    .type \name, @function
\name:
    .cfi_startproc
.endm

.macro end_function name
    .cfi_endproc
    .size \name, . - \name
.endm

/* While RDX holds `size` bytes or more, does `step` at each offset within them. */
.macro in_steps_of size, width, step
    jmp 2f
1:  .set .Lat, 0
    .rept \size / \width
    \step
    .set .Lat, .Lat + \width
    .endr
    add $\size, %rsi
    add $\size, %rdi
    sub $\size, %rdx
2:  cmp $\size, %rdx
    jae 1b
.endm

.macro copy_word
    mov .Lat(%rsi), %rcx
    mov %rcx, .Lat(%rdi)
.endm

.macro copy_byte
    mov .Lat(%rsi), %cl
    mov %cl, .Lat(%rdi)
.endm

.macro copy
    in_steps_of 128, 8, copy_word
    in_steps_of 8, 8, copy_word
    in_steps_of 1, 1, copy_byte
.endm

    .text
    .cfi_sections .debug_frame

function memcpy
    mov %rdi, %rax
    copy
    ret
end_function memcpy

/* See X86_GUARDED in inline.h. */
function x86_try_copy
3:  copy
4:  mov $1, %eax
    ret
5:  stac
    copy
    clac
6:  jmp 4b
7:  xor %eax, %eax
    ret
    .pushsection .access_switches, "a"
    .quad 3b, 5b
    .popsection
    .pushsection .access_fixups, "a"
    .quad 3b, 4b, 7b, 5b, 6b, 7b
    .popsection
end_function x86_try_copy

function memset
    mov %rdi, %rax
    movzbl %sil, %ecx
    mov $0x0101010101010101, %r8
    imul %r8, %rcx
    in_steps_of 128, 8, "mov %rcx, .Lat(%rdi)"
    in_steps_of 8, 8, "mov %rcx, .Lat(%rdi)"
    in_steps_of 1, 1, "mov %cl, .Lat(%rdi)"
    ret
end_function memset
