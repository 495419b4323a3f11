/* RTX: return from an invocation. */
#include "base/trace.h"
#include "core/access.h"
#include "mi/cancel.h"
#include "mi/instructions/instructions.h"
#include "vax/rei.h"
#include <remi/traps.h>

enum {
    RETURN_LIST_OPERAND = 2
};

/* A first program and what it transfers control to have a caller too, but not one at a CALLX. */
static bool returns_to_callx(const struct mi_invocation *invocation)
{
    return mi_was_called(invocation) && arch_trap_number(&invocation[-1].context) == TRAP_CALLX;
}

/* RTX-2 to RTX-5. The return list is still in the caller's registers. */
static struct fault find_return_address(const struct mi_invocation *invocation, int16_t point,
                                        uintptr_t *pc)
{
    uint64_t count = 0;
    uintptr_t list = returns_to_callx(invocation)
                         ? arch_operand(&invocation[-1].context, RETURN_LIST_OPERAND)
                         : 0;
    if (list && point > 0)
        TRY(operand_read(&count, list, sizeof count));
    if (point < 0 || (uint64_t)point > count)
        return FAULT(MI_RETURN_POINT_INVALID);
    return operand_read(
        pc, list + offsetof(struct mi_return_list, points) + (size_t)(point - 1) * sizeof *pc,
        sizeof *pc);
}

static void return_to_caller(struct mi_transfer *transfer)
{
    struct arch_context *caller = &mi_newest()->context;
    arch_set_result(caller, transfer->values[0]);
    if (transfer->values[1]) {
        vax_complete_instruction(caller);
        arch_jump(caller, transfer->values[1]);
    }
}

static void return_to_interrupted(struct mi_transfer *transfer)
{
    (void)transfer;
}

static __attribute__((noinline)) struct fault return_from(struct mi_invocation *invocation,
                                                          int16_t point)
{
    uintptr_t pc = 0;
    if (mi_is_external_handler(invocation)) /* RTX-6 */
        return FAULT_FOR(MI_RETURN_INVALID, MI_REASON_HANDLER_RETURNED);
    if (invocation->mechanism == MI_BY_BASE)
        return FAULT(MI_RETURN_INVALID);
    if (point != 0)
        TRY(find_return_address(invocation, point, &pc));

    mi_mark_returning(invocation, point);
    if (mi_was_called(invocation) && !pc && mi_cancel_at_once(invocation - 1))
        return answer((uint64_t)point);
    struct mi_transfer transfer = {
        invocation - 1, mi_was_called(invocation) ? return_to_caller : return_to_interrupted,
        .values = {(uint64_t)point, pc}};
    if (mi_is_cleanup(invocation))
        transfer = mi_take_back_transfer(invocation);
    mi_transfer(&transfer);
    return NO_FAULT;
}

/* For RTX 0 from a plain user-mode invocation, all of the above comes to one step. */
static bool is_plain_return(uintptr_t return_point)
{
    return likely((int16_t)return_point == 0 && mi_newest()->traits == MI_BY_CALLX);
}

static struct arch_context *return_plainly(void)
{
    struct arch_context *caller = mi_unlink();
    arch_set_result(caller, 0);
    return caller;
}

struct fault mi_rtx(uintptr_t return_point)
{
    if (!is_plain_return(return_point) || vax_current_mode() != VAX_USER)
        return return_from(mi_newest(), (int16_t)return_point);
    trace(mi_return, mi_newest()->activation->entry, mi_mechanism(mi_newest()), 0);
    arch_leave_to(return_plainly());
    return NO_FAULT;
}

ARCH_KEEPS_REGISTERS struct arch_context *mi_rtx_shortcut(uintptr_t return_point)
{
    return is_plain_return(return_point) ? arch_leave_to(return_plainly()) : NULL;
}
