#include "rules/stack.h"

const struct program *program_of(const struct model *model, const struct invocation *invocation)
{
    static const struct program none;
    static const struct program outward = {{{{MI_ANY}, 1, .state = MI_STATE_RESIGNAL}},
                                           .description_count = 1}; /* INV-10 */
    if (invocation->program == OUTWARD_FUNCTION)
        return &outward;
    return invocation->program < PROGRAMS ? &model->pool->programs[invocation->program] : &none;
}

int depth_of(const struct model *model, int name)
{
    int depth = model->depth;
    while (depth >= 0 && model->stack[depth].name != name)
        depth--;
    return depth;
}

/* INV-6 */
bool is_being_cancelled(const struct model *model, int depth)
{
    for (int above = depth + 1; above <= model->depth; above++)
        if (model->stack[above].is_cleanup && model->stack[above].waiting.depth < depth)
            return true;
    return false;
}

/* INV-9 */
bool has_access(const struct model *model, int depth)
{
    const struct invocation *issuer = &model->stack[model->depth], *other = &model->stack[depth];
    int group = program_of(model, other)->group;
    return issuer->mode <= other->mode &&
           (group < PROTECTED_GROUP || group == program_of(model, issuer)->group);
}

bool has_inner_above(const struct model *model, int depth, int mode)
{
    for (int above = depth + 1; above <= model->depth; above++)
        if (model->stack[above].mode < mode)
            return true;
    return false;
}

const struct internal_handler *handlers_of(const struct model *model, int depth)
{
    const struct internal_handler *first = model->handlers;
    for (int below = 1; below < depth; below++)
        first += model->stack[below].handlers;
    return first;
}

int running_frame(const struct model *model, struct position position)
{
    if (position.frame == NO_NAME ||
        scenario_step(model->scenario, position.turn)->operation != DO_RETURN)
        return position.frame;
    return model->frames[position.activity].outer;
}

bool can_resume(const struct model *model, struct position position)
{
    int operation = scenario_step(model->scenario, position.turn)->operation;
    return operation != DO_RETURN && operation != DO_JUMP && operation != DO_LONGJMP;
}

uint64_t resumed_result(const struct model *model, int depth)
{
    return scenario_step(model->scenario, model->stack[depth].position.turn)->operation == DO_CHM
               ? UINT64_MAX
               : 0;
}

uint16_t instruction_address(const struct model *model, const struct invocation *invocation)
{
    uintptr_t entry = invocation->program < PROGRAMS ? model->stage->roles[invocation->program] : 0;
    uintptr_t offset = invocation->position.pc - entry;
    return offset < UINT16_MAX ? (uint16_t)(offset + 1) : UINT16_MAX;
}

/* INV-2 */
struct refusal check_program(const struct model *model, int program, int mode)
{
    if (program == NO_PROGRAM)
        return REFUSED(MI_POINTER_DOES_NOT_EXIST);
    if (program >= PROGRAMS)
        return REFUSED(MI_OBJECT_NOT_FOUND, MI_REASON_NOT_A_PROGRAM, MI_ACCESS_EXECUTE,
                       .address = model->stage->roles[program]);
    if (program == EXECUTIVE_PROGRAM && mode > VAX_EXECUTIVE)
        return REFUSED(MI_PROTECTION, .access = MI_ACCESS_EXECUTE,
                       .address = model->stage->roles[program]);
    return ACCEPTED;
}

/* INV-5, MCH-2 */
struct refusal check_address(struct model *model, enum address kind, enum mi_access access)
{
    static const uint16_t ids[ADDRESS_KINDS] = {
        [IN_PAGE_ZERO] = MI_POINTER_DOES_NOT_EXIST, [MISALIGNED] = MI_BOUNDARY_ALIGNMENT,
        [UNMAPPED] = MI_SPACE_ADDRESSING,           [EXECUTIVES] = MI_PROTECTION,
        [READ_ONLY] = MI_LITERAL_CHANGED,           [NULL_ADDRESS] = MI_POINTER_DOES_NOT_EXIST,
    };
    if ((kind == EXECUTIVES && top(model)->mode <= VAX_EXECUTIVE) ||
        (kind == READ_ONLY && access != MI_ACCESS_WRITE))
        model->is_undefined = true; /* it may be read, and holds no template */
    return REFUSED(ids[kind], .access = access, .address = bad_address(model->stage, kind));
}

struct refusal check_pointer(struct model *model, const struct step *step, int *depth)
{
    if (step->pointer == OF_PROGRAM)
        return REFUSED(MI_POINTER_TYPE_INVALID);
    if (step->pointer == FORGED)
        return REFUSED(MI_INVOCATION_INVALID);
    if (step->pointer == BY_SPACE) {
        *depth = model->depth;
        while (*depth > 0 && model->stack[*depth].position.activity != step->name)
            --*depth;
        /* Once its function has ended, the storage is free for another. */
        int turn = model->stack[*depth].position.turn;
        model->is_undefined |=
            *depth == 0 || scenario_step(model->scenario, turn)->operation == DO_RETURN;
        return ACCEPTED;
    }
    if (step->name == NO_NAME)
        return REFUSED(MI_POINTER_DOES_NOT_EXIST);
    *depth = depth_of(model, step->name);
    return *depth < 0 ? REFUSED(MI_INVOCATION_INVALID) : ACCEPTED;
}

struct invocation *push(struct model *model, struct call call, int mechanism, int mode)
{
    struct invocation *invocation = &model->stack[++model->depth];
    *invocation = (struct invocation){.name = NAME_AFTER(model->turns),
                                      .program = call.program,
                                      .arguments = call.arguments,
                                      .mechanism = mechanism,
                                      .mode = mode,
                                      .return_handler = {NO_PROGRAM, 0}};
    const struct program *program = program_of(model, invocation);
    for (int i = 0; i < program->description_count; i++) { /* INV-3 */
        invocation->descriptions[i].state = program->descriptions[i].state;
        invocation->descriptions[i].compare = program->descriptions[i].compare;
        invocation->descriptions[i].no_data = program->descriptions[i].no_data;
    }
    enter(model, call.program);
    return invocation;
}

void enter(struct model *model, int role)
{
    struct invocation *invocation = top(model);
    int name = NAME_AFTER(model->turns);
    model->frames[name] = (struct frame){name, .outer = running_frame(model, invocation->position)};
    invocation->position.activity = invocation->position.frame = name;
    note(&model->transcript, ENTERED, role, invocation->name, invocation->mode);
}

/* SIG-13 */
void end_handlers(struct model *model, int count)
{
    struct invocation *invocation = top(model);
    for (; invocation->handlers > count; invocation->handlers--)
        invocation->position = model->handlers[--model->handler_count].interrupted;
    for (struct pass *pass = model->passes; pass < model->passes + model->pass_count; pass++)
        if (pass->mark.invocation == invocation->name && pass->mark.handlers > count)
            pass->mark.invocation = NO_NAME;
}

struct refusal go_on(struct model *model, uint64_t result)
{
    struct position position = top(model)->position;
    note(&model->transcript, WENT_ON, position.activity, position.turn, result);
    return ACCEPTED;
}
