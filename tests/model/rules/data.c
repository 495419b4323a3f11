/* The instructions that read or change state and go on, and those that only fault. */
#include "rules/instructions.h"
#include <string.h>

/* RET-2, RET-5, MCH-1. Returns the size. A name stands in for each invocation pointer. */
static int materialize(struct model *model, int key, uint8_t *bytes)
{
    const struct exception *exception = &model->exceptions[key];
    struct refusal cause = exception->cause;
    struct mi_machine_data machine = {cause.address, cause.access, cause.reason, {0}};
    int specific_size = exception->specific_size;
    for (int at = 0; at < specific_size; at++)
        bytes[MI_DATA_MIN + at] = specific_byte(exception->turn, at);
    if (cause.access || cause.reason)
        memcpy(bytes + MI_DATA_MIN, &machine, specific_size = sizeof machine);

    bool has_source = depth_of(model, exception->source) >= 0;
    struct mi_exception_trailer trailer = {{has_source ? exception->source : NO_NAME, 0, 0},
                                           {exception->target, 0, 0},
                                           exception->source_instruction,
                                           exception->target_instruction,
                                           exception->pc,
                                           exception->mode,
                                           cause.vector};
    if (top(model)->mode > exception->mode) { /* INV-10 */
        model->outcomes[PC_HIDDEN]++;
        trailer.pc = trailer.source_instruction = 0;
    }
    int trailer_at = MI_DATA_MIN + (specific_size + 15) / 16 * 16;
    struct mi_exception_header header = {.available = trailer_at + MI_TRAILER_SIZE,
                                         .id = {exception->id >> 8, exception->id & 0xFF},
                                         .compare_length = exception->compare.length,
                                         .key = {0, 0, 0, key}};
    memcpy(header.compare, exception->compare.bytes, MI_COMPARE_MAX);
    memcpy(bytes, &header, sizeof header);
    memcpy(bytes + trailer_at, &trailer, MI_TRAILER_SIZE);
    model->outcomes[has_source ? RETRIEVED : SOURCE_GONE]++;
    return header.available;
}

/* RET-3, RET-8 */
static struct refusal retrieve(struct model *model, const struct step *step, int key, int result)
{
    uint8_t whole[RECEIVER_SIZE] = {0}, receiver[RECEIVER_SIZE];
    int size = MI_RECEIVER_MIN;
    if (key && model->exceptions[key].keeps_no_data)
        model->outcomes[RETRIEVED_NOTHING]++;
    else if (key)
        size = materialize(model, key, whole);
    memset(receiver, RECEIVER_FILL, sizeof receiver);
    memcpy(receiver, whole, (size_t)(size < step->size ? size : step->size));
    memcpy(receiver, &step->size, sizeof step->size);
    note_receiver(&model->transcript, top(model)->position.turn, receiver);
    return go_on(model, result);
}

static struct refusal check_receiver(struct model *model, const struct step *step)
{
    CHECK(check_address(model, step->address[0], MI_ACCESS_WRITE));
    return step->size < MI_RECEIVER_MIN ? REFUSED(MI_LENGTH_INVALID) : ACCEPTED;
}

/* RET-1, RET-9 */
struct refusal do_retexcpd(struct model *model, const struct step *step)
{
    const struct invocation *issuer = top(model);
    CHECK(check_receiver(model, step));
    if (step->options > MI_FOR_EXTERNAL)
        return REFUSED(MI_SCALAR_INVALID);
    const int keys[] = {issuer->branch_key,
                        issuer->handlers ? model->handlers[model->handler_count - 1].key : 0,
                        issuer->key};
    if (!keys[step->options])
        return REFUSED(MI_EXCEPTION_STATE_INVALID, .reason = MI_REASON_NOT_A_HANDLER);
    return retrieve(model, step, keys[step->options], 0);
}

static struct refusal check_number(struct model *model, const struct step *step)
{
    if (step->number < 1 || step->number > program_of(model, top(model))->description_count)
        return REFUSED(MI_DESCRIPTION_INVALID);
    return ACCEPTED;
}

/* SIG-12 */
struct refusal do_testexcp(struct model *model, const struct step *step)
{
    CHECK(check_receiver(model, step));
    CHECK(check_number(model, step));
    __auto_type description = &top(model)->descriptions[step->number - 1];
    if (description->state != MI_STATE_DEFER)
        return REFUSED(MI_DESCRIPTION_INVALID);
    int key = description->deferred;
    description->deferred = 0;
    model->outcomes[TESTED] += key != 0;
    return retrieve(model, step, key, key != 0);
}

static bool is_valid_state(int state, const struct description *description)
{
    if (state == MI_STATE_HANDLE)
        return description->kind != MI_HANDLER_NONE;
    return state == MI_STATE_IGNORE || state == MI_STATE_DISABLE || state == MI_STATE_RESIGNAL ||
           state == MI_STATE_DEFER;
}

/* INV-3, SIG-12 */
struct refusal do_modexcpd(struct model *model, const struct step *step)
{
    CHECK(check_number(model, step));
    CHECK(check_address(model, step->address[0], MI_ACCESS_READ));
    __auto_type description = &top(model)->descriptions[step->number - 1];
    if (step->operation == DO_SET_COMPARE) {
        if (step->compare >= VALID_COMPARES)
            return REFUSED(MI_TEMPLATE_INVALID);
        description->compare = step->compare;
    } else {
        int state = step->options & ~MI_STATE_NO_DATA;
        if (step->reserved ||
            !is_valid_state(state, &program_of(model, top(model))->descriptions[step->number - 1]))
            return REFUSED(MI_TEMPLATE_INVALID);
        description->state = (uint8_t)state;
        description->no_data = step->options & MI_STATE_NO_DATA;
    }
    description->deferred = 0;
    return go_on(model, 0);
}

/* SIG-17, INV-10 */
struct refusal do_set_pdeh(struct model *model, const struct step *step)
{
    int before = model->pdeh, mode = top(model)->mode;
    if (step->program != NO_PROGRAM)
        CHECK(check_program(model, step->program, mode));
    if (before != NO_PROGRAM && mode > model->pdeh_mode)
        return REFUSED(MI_GROUP_ACCESS);
    model->pdeh = step->program;
    model->pdeh_mode = mode;
    return go_on(model, model->stage->roles[before]);
}

struct refusal do_set_machine_compare(struct model *model, const struct step *step)
{
    model->uses_mch = step->options == MI_MACHINE_COMPARE_MCH;
    return go_on(model, 0);
}

/* RET-2: unlike a template's, the address faults in the hardware, and so has a vector. */
static struct refusal touch(struct model *model, const struct step *step, enum mi_access access)
{
    struct refusal fault = check_address(model, step->address[0], access);
    fault.vector = fault.id >> 8 == MI_PROTECTION >> 8 ? SCB_ACCESS_VIOLATION : SCB_TRANSLATION;
    return fault;
}

/* MCH-2, MCH-4, MCH-5 */
struct refusal do_fault(struct model *model, const struct step *step)
{
    switch (step->operation) {
    case DO_READ:
        return touch(model, step, MI_ACCESS_READ);
    case DO_WRITE:
        return touch(model, step, MI_ACCESS_WRITE);
    case DO_JUMP:
        return touch(model, step, MI_ACCESS_EXECUTE);
    case DO_DIVIDE:
        return REFUSED(MI_ZERO_DIVIDE, .vector = SCB_ARITHMETIC);
    case DO_ILLEGAL:
        return REFUSED(MI_PRIVILEGED_INSTRUCTION, .vector = SCB_PRIVILEGED_INSTRUCTION);
    case DO_BREAKPOINT:
        return REFUSED(MI_BREAKPOINT, .vector = SCB_BREAKPOINT);
    default:
        return REFUSED(step->id);
    }
}

/* INV-2, SIG-14 */
struct refusal do_argument(struct model *model, const struct step *step)
{
    const struct invocation *issuer = top(model);
    if (step->number < 1 || step->number > issuer->arguments)
        return REFUSED(MI_PARAMETER_REFERENCE);
    if (is_external_handler(issuer))
        return go_on(model, issuer->user_data);
    return go_on(model, ARGUMENT_VALUE(issuer->arguments, step->number));
}

/* INV-2 */
struct refusal do_count(struct model *model, const struct step *step)
{
    uint64_t count = 0;
    for (int depth = 1; depth <= model->depth; depth++)
        count += model->stack[depth].program == step->program;
    return go_on(model, count);
}

struct refusal do_matinvs(struct model *model, const struct step *step)
{
    (void)step;
    for (int depth = 1; depth <= model->depth && depth <= STACK_ENTRIES_MAX; depth++) {
        const struct invocation *invocation = &model->stack[depth];
        note(&model->transcript, STACKED, depth,
             invocation->program < PROGRAMS ? invocation->program : NO_PROGRAM,
             invocation->mechanism << 8 | invocation->mode);
    }
    return go_on(model, model->depth);
}
