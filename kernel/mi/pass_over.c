/*
 * SIGEXCPB branches on the resultant condition, and SIGEXCPI stores it in indicators (SIG-15). As
 * with CALLX's return list, the operand stays in the issuer's registers until it is needed.
 */
#include "mi/pass_over.h"
#include "mi/operands.h"
#include "vax/rei.h"
#include <remi/traps.h>

#define CONDITIONS_OPERAND 2

static unsigned code_for(const struct mi_conditions *conditions, unsigned target)
{
    return target == 0 ? conditions->extender[0] >> 4 : conditions->extender[0] & 15U;
}

static bool is_code(unsigned code)
{
    return code == MI_IF_IGNORED || code == MI_IF_DEFERRED || code == MI_IF_NOT_IGNORED ||
           code == MI_IF_NOT_DEFERRED;
}

static bool holds(unsigned code, enum mi_condition condition)
{
    return condition == MI_IGNORED ? code == MI_IF_IGNORED || code == MI_IF_NOT_DEFERRED
                                   : code == MI_IF_DEFERRED || code == MI_IF_NOT_IGNORED;
}

static bool is_well_formed(const struct mi_conditions *conditions)
{
    unsigned reserved = conditions->extender[1];
    for (size_t i = 0; i < sizeof conditions->reserved; i++)
        reserved |= conditions->reserved[i];
    return !reserved && is_code(code_for(conditions, 0)) &&
           (!code_for(conditions, 1) || is_code(code_for(conditions, 1)));
}

struct fault mi_read_conditions(struct mi_conditions *conditions)
{
    const struct arch_context *context = &mi_newest()->context;
    TRY(mi_read_template_slowly(conditions, arch_operand(context, CONDITIONS_OPERAND),
                                sizeof *conditions));
    if (!is_well_formed(conditions))
        return FAULT(MI_TEMPLATE_INVALID);
    for (unsigned i = 0; i < MI_CONDITION_TARGETS && code_for(conditions, i); i++) {
        if (!conditions->targets[i])
            return FAULT(MI_POINTER_DOES_NOT_EXIST);
        if (arch_trap_number(context) == TRAP_SIGEXCPI)
            TRY(operand_check_writable((uintptr_t)conditions->targets[i], 1));
    }
    return NO_FAULT;
}

static void branch(const struct mi_conditions *conditions, enum mi_condition condition)
{
    struct arch_context *context = &mi_newest()->context;
    for (unsigned i = 0; i < MI_CONDITION_TARGETS; i++) {
        if (holds(code_for(conditions, i), condition)) {
            vax_complete_instruction(context);
            arch_jump(context, (uintptr_t)conditions->targets[i]);
            return;
        }
    }
}

static void set_indicators(const struct mi_conditions *conditions, enum mi_condition condition)
{
    for (unsigned i = 0; i < MI_CONDITION_TARGETS && code_for(conditions, i); i++) {
        uint8_t indicator =
            holds(code_for(conditions, i), condition) ? MI_INDICATOR_ON : MI_INDICATOR_OFF;
        operand_write((uintptr_t)conditions->targets[i], &indicator, sizeof indicator);
    }
}

void mi_resume_with_condition(enum mi_condition condition)
{
    struct arch_context *context = &mi_newest()->context;
    unsigned trap = context->stop < STOP_GATE ? arch_trap_number(context) : 0;
    bool has_targets = trap == TRAP_SIGEXCPB || trap == TRAP_SIGEXCPI;

    /* A handler that ran and resignalled may have spoilt the operand. Then nothing is done. */
    struct mi_conditions conditions;
    bool is_usable = has_targets && !mi_read_conditions(&conditions).id;
    arch_resume(context);
    if (trap == TRAP_SIGEXCP || has_targets)
        arch_set_result(context, condition);
    if (is_usable && trap == TRAP_SIGEXCPB)
        branch(&conditions, condition);
    else if (is_usable)
        set_indicators(&conditions, condition);
}
