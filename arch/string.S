/* Copying and filling. QEMU runs REP MOVS one slow step at a time, so these are unrolled. */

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
    add $\size, %rdi
    sub $\size, %rdx
2:  cmp $\size, %rdx
    jae 1b
.endm

/*
 * Whole blocks go in a loop, and what is left by a jump into a row of word copies. The last word,
 * which may overlap those, is copied first.
 */
#define BLOCK 128

.macro copy
    cmp $8, %rdx
    jb 3f
    mov -8(%rsi, %rdx), %rcx
    mov %rcx, -8(%rdi, %rdx)
1:  cmp $BLOCK, %rdx
    jae .Lblock\@
    shr $3, %edx
    jmp *.Lrow\@(, %rdx, 8)
.Lblock\@:
    .rept BLOCK / 8
    movsq
    .endr
    sub $BLOCK, %rdx
    jmp 1b
2:  movsb
3:  sub $1, %edx
    jae 2b
    jmp .Lrow_end\@
    .rept BLOCK / 8 - 1
    movsq
    .endr
.Lrow_end\@:
    .pushsection .rodata
    .balign 8
.Lrow\@:
    .set .Lat, 0
    .rept BLOCK / 8
    .quad .Lrow_end\@ - 2 * .Lat
    .set .Lat, .Lat + 1
    .endr
    .popsection
.endm

    .text
    .cfi_sections .debug_frame

function memcpy
    mov %rdi, %rax
    copy
    ret
end_function memcpy

/* See X86_GUARDED in inline.h. */
function x86_guarded_copy
.Laccess:
    copy
.Laccess_end:
    stc
.Lfailed:
    ret
.Ltwin:
    stac
    copy
    clac
.Ltwin_end:
    jmp .Laccess_end
    .pushsection .access_switches, "a"
    .quad .Laccess, .Ltwin
    .popsection
    .pushsection .access_fixups, "a"
    .quad .Laccess, .Laccess_end, .Lfailed, .Ltwin, .Ltwin_end, .Lfailed
    .popsection
end_function x86_guarded_copy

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
