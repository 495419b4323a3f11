/*
 * MI programs in assembly:
 *
 *     mi_program divide
 *         mi_on MI_ZERO_DIVIDE, external=report
 *         mi_on MI_ANY, state=MI_STATE_RESIGNAL
 *     mi_begin
 *         ...
 *     mi_end
 *
 * mi_on also takes internal=FUNCTION, branch=NUMBER, compare="TEXT" and user_data=ADDRESS.
 */
#ifndef MI_ASSEMBLY_H
#define MI_ASSEMBLY_H

#include <remi/exceptions.h>
#include <remi/image.h>
#include <remi/traps.h>

#ifdef __ASSEMBLER__
/* clang-format off */
#define MI_SET_(constant, value, name, is_raised) .set constant, value;
MI_EXCEPTIONS(MI_SET_)

.set MI_STATE_IGNORE, 0x00
.set MI_STATE_DISABLE, 0x20
.set MI_STATE_RESIGNAL, 0x40
.set MI_STATE_DEFER, 0x80
.set MI_STATE_HANDLE, 0xA0

.macro mi_program name, flags=0
    .pushsection mi_programs, "a"
    .balign 32
    .globl mi_record_\name
mi_record_\name:
    .quad \name, .Lmi_first_\name, 0
    .long (.Lmi_last_\name - .Lmi_first_\name) / 64, \flags
    .popsection
    .pushsection .rodata.mi_descriptions, "a"
    .balign 8
.Lmi_first_\name:
    .macro mi_begin
    .Lmi_last_\name:
        .popsection
        .globl \name
        .type \name, @function
    \name:
        .cfi_startproc
        .purgem mi_begin
    .endm
    .macro mi_end
        .cfi_endproc
        .size \name, . - \name
        .purgem mi_end
    .endm
.endm

.macro mi_on id, state=MI_STATE_HANDLE, external, internal, branch, compare, user_data=0
    .pushsection .rodata.mi_ids, "a"
    .balign 2
.Lmi_id_\@:
    .short \id
    .popsection
    .quad .Lmi_id_\@, 0 + \external\internal + 0, \user_data
    .short 1
    .byte \state | MI_STATE_GIVEN
    .ifnb \external
        .byte MI_HANDLER_EXTERNAL, 0
    .else; .ifnb \internal
        .byte MI_HANDLER_INTERNAL, 0
    .else; .ifnb \branch
        .byte MI_HANDLER_BRANCH_POINT, \branch
    .else
        .byte MI_HANDLER_NONE, 0
    .endif; .endif; .endif
    .byte 0
    .short .Lmi_compared_\@ - .Lmi_compare_\@
.Lmi_compare_\@:
    .ascii "\compare"
.Lmi_compared_\@:
    .org .Lmi_compare_\@ + 32
.endm

/* The operands are in RDI, RSI and RDX already. */
.macro mi_trap number
    mov $\number, %eax
    syscall
.endm

.pushsection .note.GNU-stack, "", @progbits
.popsection
/* clang-format on */

#endif
#endif
