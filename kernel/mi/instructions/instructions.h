/*
 * The MI layer's trap handlers. Each takes its operands as the trap gave them, and returns the
 * fault to raise in the issuer, in which case it has changed nothing.
 */
#ifndef MI_INSTRUCTIONS_H
#define MI_INSTRUCTIONS_H

#include "mi/operands.h"

/* The instructions. Each has a file of its name here. */

struct fault mi_sigexcp(uintptr_t attributes_address, uintptr_t data);
struct fault mi_sigexcp_with_conditions(uintptr_t attributes_address, uintptr_t data);
struct fault mi_rtnexcp(uintptr_t template);
struct fault mi_rtx(uintptr_t return_point);
struct fault mi_retexcpd(uintptr_t receiver, uintptr_t option, uintptr_t size);
struct fault mi_testexcp(uintptr_t receiver_address, uintptr_t number);
struct fault mi_callx(uintptr_t program, uintptr_t arguments);
struct fault mi_xctl(uintptr_t program, uintptr_t arguments);
struct fault mi_modexcpd(uintptr_t number, uintptr_t template, uintptr_t option);
struct fault mi_matexcpd(uintptr_t receiver_address, uintptr_t number, uintptr_t option);
struct fault mi_snsexcpd(uintptr_t receiver_address, uintptr_t target_address,
                         uintptr_t exception_address);
struct fault mi_setiexit(uintptr_t program, uintptr_t arguments);
struct fault mi_clriexit(void);
struct fault mi_matinvs(uintptr_t receiver_address);
struct fault mi_fndrinvn(uintptr_t template);
struct fault mi_sigevt(uintptr_t template);
struct fault mi_mnevt(uintptr_t template);

arch_call_shortcut mi_callx_shortcut;
arch_return_shortcut mi_rtx_shortcut, mi_rtnexcp_shortcut;

/* What TESTEXCP shares with RETEXCPD, SNSEXCPD with MATEXCPD, and FNDRINVN with MATINVS. */

struct fault mi_materialize_exception(const struct mi_receiver *receiver,
                                      struct mi_exception *exception);
void mi_store_flags(uint8_t flags[2], const struct description *description);
mi_pointer mi_handler_pointer(const struct description *description);
uint32_t mi_group_mark(const struct mi_invocation *invocation);

/* What C needs in order to be an MI program. These are kin to an instruction, and in its file. */

struct fault mi_first_program(uintptr_t program);
struct fault mi_handler_state(void);
struct fault mi_get_registers(uintptr_t receiver, uintptr_t offset);
struct fault mi_set_registers(uintptr_t template, uintptr_t offset);
struct fault mi_set_return_handler(uintptr_t program, uintptr_t arguments);
struct fault mi_push_cancel_handler(uintptr_t program, uintptr_t arguments);
struct fault mi_pop_cancel_handler(void);

/* The rest are in the folder above: inquiries.c, */
struct fault mi_argument(uintptr_t number);
struct fault mi_argument_count(void);
struct fault mi_invocation_pointer(uintptr_t offset);
struct fault mi_invocation_count(uintptr_t program);
struct fault mi_find_message(uintptr_t receiver, uintptr_t key);

/* branch_points.c, */
struct fault mi_pass_branch_point(uintptr_t number, uintptr_t pc);
struct fault mi_pass_framed_branch_point(uintptr_t number, uintptr_t pc, uintptr_t frame);

/* longjmp.c, */
struct fault mi_place(void);
struct fault mi_jump(uintptr_t mark, uintptr_t place);

/* machine.c, */
struct fault mi_raise_check(uintptr_t id);
struct fault mi_raise_check_at(uintptr_t id, uintptr_t address, uintptr_t access);
struct fault mi_set_machine_compare(uintptr_t choice);

/* and ending.c. */
struct fault mi_set_pdeh(uintptr_t program);
struct fault mi_end(uintptr_t ending, uintptr_t status);
struct fault mi_abort(void);

#endif
