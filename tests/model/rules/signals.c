#include "rules/signals.h"
#include <string.h>

/* What a search finds, when it is not a description. */
enum {
    FOUND_PDEH = -1,
    FOUND_NOTHING = -2
};

/* RET-5, RET-7 */
static void set_source(struct model *model, struct exception *exception)
{
    const struct invocation *source = top(model);
    exception->source = source->name;
    exception->source_instruction =
        program_of(model, source)->is_bound ? 0 : instruction_address(model, source);
    exception->pc = source->position.pc;
    exception->mode = source->mode;
}

/* RET-4, SIG-18 */
static void raise_at(struct model *model, struct exception exception, int depth, int number)
{
    if (model->keys == MI_LOG_SIZE - 1) {
        model->is_undefined = true;
        return;
    }
    set_source(model, &exception);
    exception.logged_source = exception.source;
    model->exceptions[++model->keys] = exception;
    model->transfer = (struct transfer){SEARCH,           model->depth,     .key = model->keys,
                                        .enabler = depth, .number = number, .inner = model->depth};
}

/* SIG-7 */
void raise_refusal(struct model *model, struct refusal refusal)
{
    struct exception exception = {refusal.id, {4, ""}, refusal, .is_machine = true};
    if (model->uses_mch)
        exception.compare = (struct compare){4, "MCH"};
    raise_at(model, exception, model->depth, 0);
}

/* INV-8, SIG-17 */
static void end_process(struct model *model)
{
    model->outcomes[UNHANDLED]++;
    model->is_failing = true;
    model->transfer = (struct transfer){FINISH, .result = REMI_END_FAILURE};
}

/* SIG-5: gives the index of the first description to try. */
static struct refusal check_start(const struct model *model, const struct step *step, int depth,
                                  int *number)
{
    *number = step->options & MI_SIGNAL_HAS_START ? step->number - 1 : 0;
    if ((step->options & MI_SIGNAL_HAS_START) &&
        (*number < 0 || *number >= program_of(model, &model->stack[depth])->description_count))
        return REFUSED(MI_TEMPLATE_INVALID);
    return ACCEPTED;
}

/* SIG-16 */
static struct refusal resignal(struct model *model, const struct step *step)
{
    const struct invocation *handler = top(model);
    if (!is_external_handler(handler))
        return REFUSED(MI_EXCEPTION_STATE_INVALID, .reason = MI_REASON_NOT_A_HANDLER);
    if (handler->mechanism == MI_BY_PDEH) {
        end_process(model);
        return ACCEPTED;
    }
    int number;
    CHECK(check_start(model, step, handler->enabler - 1, &number));
    model->outcomes[HANDLER_RESIGNALLED]++;
    model->exceptions[handler->key].wants_no_pdeh |= step->options & MI_SIGNAL_NO_PDEH;
    model->transfer =
        (struct transfer){SEARCH,           model->depth - 1,         .key = handler->key,
                          .number = number, .inner = handler->enabler, .enabler = handler->enabler - 1};
    return ACCEPTED;
}

/* SIG-1 to SIG-5 */
struct refusal do_sigexcp(struct model *model, const struct step *step)
{
    CHECK(check_address(model, step->address[0], MI_ACCESS_READ));
    if (step->reserved || (step->options & 0x1F))
        return REFUSED(MI_TEMPLATE_INVALID);
    if (step->options & MI_SIGNAL_RESIGNAL)
        return resignal(model, step);
    int depth, number;
    CHECK(check_pointer(model, step, &depth));
    if (!has_access(model, depth) && !has_access(model, depth + 1))
        return REFUSED(MI_GROUP_ACCESS);
    CHECK(check_start(model, step, depth, &number));
    CHECK(check_address(model, step->address[1], MI_ACCESS_READ));
    if (step->size < MI_DATA_MIN || step->size > MI_DATA_MAX || step->compare >= VALID_COMPARES)
        return REFUSED(MI_TEMPLATE_INVALID);
    raise_at(model,
             (struct exception){step->id, compares[step->compare],
                                .turn = top(model)->position.turn,
                                .specific_size = step->size - MI_DATA_MIN,
                                .wants_no_pdeh = step->options & MI_SIGNAL_NO_PDEH},
             depth, number);
    return ACCEPTED;
}

/* SIG-6 */
static bool lists(const struct description *description, uint16_t id)
{
    for (int i = 0; i < description->id_count; i++)
        if (description->ids[i] == 0 || description->ids[i] == id ||
            description->ids[i] == (id & 0xFF00))
            return true;
    return false;
}

/* SIG-5 to SIG-7, SIG-10, SIG-13 */
static int find_description(struct model *model, const struct invocation *invocation, int number,
                            const struct exception *exception)
{
    const struct program *program = program_of(model, invocation);
    for (; number < program->description_count; number++) {
        const struct description *description = &program->descriptions[number];
        const struct compare *compare = &compares[invocation->descriptions[number].compare];
        int state = invocation->descriptions[number].state;
        if (!lists(description, exception->id))
            continue;
        if (compare->length > exception->compare.length ||
            memcmp(compare->bytes, exception->compare.bytes, (size_t)compare->length) != 0)
            model->outcomes[COMPARE_DIFFERS]++;
        else if (state == MI_STATE_DISABLE)
            model->outcomes[DISABLED]++;
        else if (state == MI_STATE_HANDLE && description->kind == MI_HANDLER_BRANCH_POINT &&
                 invocation->branch_points[description->handler].invocation == NO_NAME)
            model->outcomes[NOT_PASSED]++;
        else
            return number;
    }
    return exception->wants_no_pdeh ? FOUND_NOTHING : FOUND_PDEH; /* SIG-8 */
}

/* SIG-11: true if the search goes on to the caller. */
static bool passes_on(struct model *model, struct transfer *at)
{
    const struct invocation *invocation = &model->stack[at->enabler];
    if (is_being_cancelled(model, at->enabler)) {
        model->outcomes[PASSED_CANCELLED]++;
        return true;
    }
    if (invocation->mechanism == MI_BY_REI)
        return true;
    at->number = find_description(model, invocation, at->number, &model->exceptions[at->key]);
    if (at->number < 0 || invocation->descriptions[at->number].state != MI_STATE_RESIGNAL)
        return false;
    model->outcomes[RESIGNALLED]++;
    return true;
}

static bool is_in_pdeh(const struct model *model)
{
    for (int depth = 1; depth <= model->depth; depth++)
        if (model->stack[depth].mechanism == MI_BY_PDEH)
            return true;
    return false;
}

/* INV-10: the depth that is left once the work that outranks `mode` is cancelled. */
static int depth_outside(const struct model *model, int oldest, int newest, int mode)
{
    int depth = oldest;
    while (depth <= newest && model->stack[depth].mode >= mode)
        depth++;
    if (depth > newest)
        depth = model->depth + 1;
    while (model->stack[depth - 1].mode < mode)
        depth--;
    return depth - 1;
}

/* INV-11, SIG-17 */
static void offer_to_pdeh(struct model *model, struct transfer found, int oldest, int newest)
{
    found.kind = DELIVER;
    found.number = FOUND_PDEH;
    found.depth = depth_outside(model, oldest, newest, model->pdeh_mode);
    found.result = found.depth < model->depth;
    if (model->pdeh == NO_PROGRAM || is_in_pdeh(model))
        end_process(model);
    else
        model->transfer = found;
}

void search(struct model *model, struct transfer start)
{
    struct exception *exception = &model->exceptions[start.key];
    struct transfer found = start;
    while (found.enabler > 0 && passes_on(model, &found))
        found.enabler--, found.number = 0;

    /* RET-6 */
    const struct invocation *target = &model->stack[found.enabler];
    bool was_resignalled = start.inner == start.enabler + 1 && exception->target != NO_NAME;
    bool is_past_first = found.enabler == 0 && (start.enabler > 0 || was_resignalled);
    exception->target = is_past_first ? NO_NAME : target->name;
    exception->target_instruction = instruction_address(model, target);

    int oldest = found.enabler + 1, newest = was_resignalled ? start.inner : start.enabler;
    if (found.enabler == 0 || found.number == FOUND_PDEH) {
        offer_to_pdeh(model, found, oldest, newest);
        return;
    }
    found.kind = DELIVER;
    found.depth = depth_outside(model, oldest, newest, target->mode);
    found.result = found.depth < model->depth;
    model->transfer = found;
}

/* SIG-14, RET-8 */
static void invoke(struct model *model, struct transfer found, const struct description *by)
{
    int interrupted = model->depth;
    struct invocation *handler =
        by ? push(model, (struct call){by->handler, 1}, MI_BY_HANDLER,
                  model->stack[found.enabler].mode)
           : push(model, (struct call){model->pdeh, 1}, MI_BY_PDEH, model->pdeh_mode);
    handler->key = found.key;
    handler->enabler = by ? found.enabler : interrupted;
    handler->user_data = by && by->has_user_data ? USER_DATA : 0;
    model->outcomes[by ? TO_EXTERNAL : TO_PDEH]++;
}

/* SIG-13, SIG-14, INV-7 */
static void handle(struct model *model, struct transfer found)
{
    struct invocation *enabler = &model->stack[found.enabler];
    const struct description *description = &program_of(model, enabler)->descriptions[found.number];
    if (description->kind == MI_HANDLER_EXTERNAL) {
        if (check_program(description->handler, enabler->mode).id) {
            model->outcomes[NOT_INVOKED]++;
            offer_to_pdeh(model, found, 1, 0);
        } else {
            invoke(model, found, description);
        }
    } else if (has_inner_above(model, found.enabler, enabler->mode)) {
        model->outcomes[PAST_INNER]++;
        raise_refusal(model, REFUSED(MI_GROUP_ACCESS));
    } else if (description->kind == MI_HANDLER_INTERNAL) {
        model->transfer = (struct transfer){ENTER_INTERNAL, found.enabler, .key = found.key,
                                            .call = {description->handler, 0}};
    } else {
        model->transfer = (struct transfer){LAND, found.enabler, .key = found.key,
                                            .mark = enabler->branch_points[description->handler]};
    }
}

/* SIG-9, SIG-12, SIG-15, MCH-7 */
static void carry_on(struct model *model, struct transfer found, int *deferred)
{
    if (!can_resume(model, model->depth)) {
        model->outcomes[NOT_IGNORABLE]++;
        offer_to_pdeh(model, found, 1, 0);
        return;
    }
    model->outcomes[deferred ? DEFERRED : found.number < 0 ? UNMATCHED_IGNORED : IGNORED]++;
    if (deferred && !*deferred)
        *deferred = found.key;
    if (model->exceptions[found.key].is_machine || resumed_result(model, model->depth))
        go_on(model, resumed_result(model, model->depth));
    else
        go_on(model, deferred ? MI_DEFERRED : MI_IGNORED);
}

void deliver(struct model *model, struct transfer found)
{
    struct exception *exception = &model->exceptions[found.key];
    struct invocation *enabler = &model->stack[found.enabler];
    if (found.result) { /* INV-10 */
        model->outcomes[LEFT_MODE]++;
        set_source(model, exception);
        exception->cause.address = 0;
    }
    exception->keeps_no_data = found.number >= 0 && enabler->descriptions[found.number].no_data;
    if (found.number == FOUND_PDEH)
        invoke(model, found, NULL);
    else if (found.number == FOUND_NOTHING ||
             enabler->descriptions[found.number].state == MI_STATE_IGNORE)
        carry_on(model, found, NULL);
    else if (enabler->descriptions[found.number].state == MI_STATE_DEFER)
        carry_on(model, found, &enabler->descriptions[found.number].deferred);
    else
        handle(model, found);
}
