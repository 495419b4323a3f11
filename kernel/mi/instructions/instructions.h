/*
 * The MI layer's trap handlers, by file. Each takes its operands as the trap gave them, and returns
 * the fault to raise in the issuer, in which case it has changed nothing.
 */
#ifndef MI_INSTRUCTIONS_H
#define MI_INSTRUCTIONS_H

#include "arch/inline.h"
#include "base/base.h"

/* sigexcp.c */
struct fault mi_sigexcp(uintptr_t attributes_address, uintptr_t data);
struct fault mi_sigexcp_with_conditions(uintptr_t attributes_address, uintptr_t data);

/* rtnexcp.c */
struct fault mi_rtnexcp(uintptr_t template);
arch_return_shortcut mi_rtnexcp_shortcut;

/* rtx.c */
struct fault mi_rtx(uintptr_t return_point);
arch_return_shortcut mi_rtx_shortcut;

/* retexcpd.c */
struct fault mi_retexcpd(uintptr_t receiver_address, uintptr_t option);
struct fault mi_testexcp(uintptr_t receiver_address, uintptr_t number);
struct fault mi_handler_state(void);
struct fault mi_find_message(uintptr_t receiver, uintptr_t key);

/* callx.c */
struct fault mi_callx(uintptr_t program);
arch_call_shortcut mi_callx_shortcut;
struct fault mi_first_program(uintptr_t program);
struct fault mi_xctl(uintptr_t program, uintptr_t arguments);

/* arguments.c */
struct fault mi_argument(uintptr_t number);
struct fault mi_argument_count(void);

/* modexcpd.c */
struct fault mi_modexcpd(uintptr_t number, uintptr_t template, uintptr_t option);
struct fault mi_set_pdeh(uintptr_t program);
struct fault mi_set_machine_compare(uintptr_t choice);

/* matexcpd.c */
struct fault mi_matexcpd(uintptr_t receiver_address, uintptr_t number, uintptr_t option);
struct fault mi_snsexcpd(uintptr_t receiver_address, uintptr_t target_address,
                         uintptr_t exception_address);

/* setiexit.c */
struct fault mi_setiexit(uintptr_t program, uintptr_t arguments);
struct fault mi_clriexit(void);
struct fault mi_set_return_handler(uintptr_t program, uintptr_t arguments);
struct fault mi_push_cancel_handler(uintptr_t program, uintptr_t arguments);
struct fault mi_pop_cancel_handler(void);

/* matinvs.c */
struct fault mi_matinvs(uintptr_t receiver_address);
struct fault mi_fndrinvn(uintptr_t template);
struct fault mi_invocation_pointer(uintptr_t offset);
struct fault mi_invocation_count(uintptr_t program);

/* longjmp.c */
struct fault mi_place(void);
struct fault mi_jump(uintptr_t mark, uintptr_t place);

/* machine.c, with the SCB's exception vectors */
struct fault mi_raise_check(uintptr_t id);
void mi_hardware_exception(struct fault fault);
void mi_page_fault(struct fault fault);
void mi_instruction_refused(struct fault fault);

/* rei.c */
struct fault mi_rei(void);

/* asts.c, with the IPL 2 interrupt routine */
struct fault mi_request_ast(uintptr_t request_address);
struct fault mi_cancel_timer(uintptr_t number);
struct fault mi_enable_asts(uintptr_t on);
struct fault mi_locks_released(void);
void mi_deliver_ast(void);

#endif
