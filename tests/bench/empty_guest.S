/* The least that QEMU can boot: it ends at once, by a triple fault. */
    .section .note.pvh, "a", @note
    .long 4, 8, 18
    .asciz "Xen"
    .quad _start

    .text
    .code32
    .globl _start
_start:
    lidt no_table
    int3
no_table:
    .quad 0
