/* The programs of assembly.c. */
#include <mi.h>

    .section .rodata
user_data:
    .asciz "external"

    .text
mi_program described_in_assembly
    mi_on 0x7001, external=note_and_resume, compare="AB", user_data=user_data
    mi_on 0x7001, internal=internal
    mi_on 0x7002, state=MI_STATE_DEFER
    mi_on 0x7003, state=MI_STATE_DISABLE, external=note_and_resume
    mi_on 0x7004, branch=7
    mi_on MI_ANY, state=MI_STATE_RESIGNAL
mi_begin
    sub $8, %rsp
    mov $7, %edi
    call mi_branch_point
    test %eax, %eax
    jnz 1f
    call signal_each
1:  add $8, %rsp
    ret
mi_end

    .globl described_in_c
described_in_c:
    jmp signal_each
