/* The branch and indicator forms of SIGEXCP: checking their third operand, and acting on it. */
#include "rules/conditions.h"
#include "rules/instructions.h"

static const struct step *current_step(struct model *model)
{
    return scenario_step(model->scenario, top(model)->position.turn);
}

/* The extender's 4-bit code for a target. They count from the left, and 0 means unused. */
static int code_for(struct model *model, int target)
{
    return top(model)->position.extender >> (12 - 4 * target) & 0xF;
}

static bool is_code(int code)
{
    return code == MI_IF_IGNORED || code == MI_IF_DEFERRED || code == MI_IF_NOT_IGNORED ||
           code == MI_IF_NOT_DEFERRED;
}

/* The condition is one of the two, so "not ignored" is "deferred", and the reverse. */
static bool holds(int code, enum mi_condition condition)
{
    if (condition == MI_IGNORED)
        return code == MI_IF_IGNORED || code == MI_IF_NOT_DEFERRED;
    return code == MI_IF_DEFERRED || code == MI_IF_NOT_IGNORED;
}

static struct refusal check_target(struct model *model, enum address target)
{
    if (target == NULL_ADDRESS)
        return REFUSED(MI_POINTER_DOES_NOT_EXIST);
    return check_address(model, target, MI_ACCESS_WRITE);
}

struct refusal check_conditions(struct model *model)
{
    const struct step *step = current_step(model);
    if (step->form == PLAIN_FORM)
        return ACCEPTED;
    CHECK(check_address(model, step->address[2], MI_ACCESS_READ));
    if (!is_code(code_for(model, 0)) || (code_for(model, 1) && !is_code(code_for(model, 1))) ||
        code_for(model, 2) || code_for(model, 3) || step->conditions.reserved)
        return REFUSED(MI_TEMPLATE_INVALID);
    for (int i = 0; i < MI_CONDITION_TARGETS && code_for(model, i); i++)
        CHECK(check_target(model, step->conditions.targets[i]));
    return ACCEPTED;
}

static uint64_t branch(struct model *model, enum mi_condition condition)
{
    for (int i = 0; i < MI_CONDITION_TARGETS; i++) {
        if (holds(code_for(model, i), condition)) {
            model->outcomes[BRANCHED]++;
            return condition + (uint64_t)(i + 1) * AT_TARGET;
        }
    }
    model->outcomes[NO_CONDITION_MET]++;
    return condition;
}

static uint64_t indicate(struct model *model, enum mi_condition condition)
{
    uint64_t result = condition;
    model->outcomes[INDICATED]++;
    for (int i = 0; i < MI_CONDITION_TARGETS && code_for(model, i); i++) {
        uint64_t byte = holds(code_for(model, i), condition) ? MI_INDICATOR_ON : MI_INDICATOR_OFF;
        result |= byte << INDICATOR_SHIFT(i);
    }
    return result;
}

uint64_t meet_condition(struct model *model, enum mi_condition condition)
{
    if (current_step(model)->form == PLAIN_FORM)
        return condition;
    if (check_conditions(model).id) {
        model->outcomes[CONDITIONS_SPOILED]++;
        return condition;
    }
    return current_step(model)->form == BRANCH_FORM ? branch(model, condition)
                                                    : indicate(model, condition);
}

/* This is a plain store into an older activity's automatic storage, and no instruction. */
struct refusal do_set_extender(struct model *model, const struct step *step)
{
    int depth;
    CHECK(check_pointer(model, &(struct step){.pointer = BY_SPACE, .name = step->name}, &depth));
    model->is_undefined |= model->stack[depth].mode < top(model)->mode;
    model->stack[depth].position.extender = step->conditions.extender;
    return go_on(model, 0);
}
