/* _remi_call_on_stack(argument, function, top): calls the function with its frames below `top`. */
    .text
    .globl _remi_call_on_stack
    .type _remi_call_on_stack, @function
_remi_call_on_stack:
    .cfi_startproc
    push %rbp
    .cfi_adjust_cfa_offset 8
    .cfi_rel_offset rbp, 0
    mov %rsp, %rbp
    .cfi_def_cfa_register rbp
    and $-16, %rdx
    mov %rdx, %rsp
    call *%rsi
    leave
    .cfi_def_cfa rsp, 8
    ret
    .cfi_endproc
    .size _remi_call_on_stack, . - _remi_call_on_stack

    .section .note.GNU-stack, "", @progbits
