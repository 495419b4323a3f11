/* The model's main loop: carry out a step, then every transfer of control that it leads to. */
#include "rules/instructions.h"
#include "rules/signals.h"
#include <string.h>

static const struct {
    instruction *carry_out;
    int site;
} operations[OPERATION_COUNT] = {
    [DO_CALLX] = {do_callx, SITE_TRAP},
    [DO_XCTL] = {do_xctl, SITE_TRAP},
    [DO_RTX] = {do_rtx, SITE_TRAP},
    [DO_RETURN] = {do_return, SITE_RETURNED},
    [DO_END] = {do_end, SITE_TRAP},
    [DO_SIGEXCP] = {do_sigexcp, SITE_TRAP},
    [DO_RTNEXCP] = {do_rtnexcp, SITE_TRAP},
    [DO_RETEXCPD] = {do_retexcpd, SITE_TRAP},
    [DO_TESTEXCP] = {do_testexcp, SITE_TRAP},
    [DO_SET_STATE] = {do_modexcpd, SITE_TRAP},
    [DO_SET_COMPARE] = {do_modexcpd, SITE_TRAP},
    [DO_BRANCH_POINT] = {do_branch_point, SITE_TRAP},
    [DO_SETJMP] = {do_setjmp, SITE_TRAP},
    [DO_LONGJMP] = {do_longjmp, SITE_TRAP},
    [DO_SETIEXIT] = {do_set_cleanup, SITE_TRAP},
    [DO_CLRIEXIT] = {do_clear_cleanup, SITE_TRAP},
    [DO_SET_RETURN_HANDLER] = {do_set_cleanup, SITE_TRAP},
    [DO_PUSH_CANCEL_HANDLER] = {do_set_cleanup, SITE_TRAP},
    [DO_POP_CANCEL_HANDLER] = {do_clear_cleanup, SITE_TRAP},
    [DO_SET_PDEH] = {do_set_pdeh, SITE_TRAP},
    [DO_SET_MACHINE_COMPARE] = {do_set_machine_compare, SITE_TRAP},
    [DO_CHM] = {do_chm, SITE_CHM},
    [DO_REI] = {do_rei, SITE_REI},
    [DO_DIVIDE] = {do_fault, SITE_DIVIDE},
    [DO_READ] = {do_fault, SITE_READ},
    [DO_WRITE] = {do_fault, SITE_WRITE},
    [DO_JUMP] = {do_fault, SITE_JUMP},
    [DO_ILLEGAL] = {do_fault, SITE_ILLEGAL},
    [DO_BREAKPOINT] = {do_fault, SITE_BREAKPOINT},
    [DO_CHECK] = {do_fault, SITE_TRAP},
    [DO_ARGUMENT] = {do_argument, SITE_TRAP},
    [DO_COUNT] = {do_count, SITE_TRAP},
    [DO_MATINVS] = {do_matinvs, SITE_TRAP},
    [DO_C_CALL] = {do_c_call, SITE_TRAP},
    [DO_C_RETURN] = {do_c_return, SITE_TRAP},
    [DO_SET_EXTENDER] = {do_set_extender, SITE_TRAP},
};

/* Runs the instruction that the newest invocation is at. */
static void execute(struct model *model)
{
    struct position *position = &top(model)->position;
    const struct step *step = scenario_step(model->scenario, position->turn);
    int site = operations[step->operation].site;
    position->pc = site == SITE_JUMP
                       ? bad_address(model->stage, step->address[0])
                       : model->stage->sites[site + (site == SITE_CHM ? step->number : 0)];
    struct refusal refusal = operations[step->operation].carry_out(model, step);
    if (refusal.id)
        raise_refusal(model, refusal);
}

/* INV-6: starts the newest invocation's next cleanup. False if it has none left. */
static bool start_cleanup(struct model *model)
{
    struct invocation *owner = top(model);
    struct call call = owner->return_handler;
    int mechanism = MI_BY_RETURN_HANDLER;
    if (call.program != NO_PROGRAM) {
        owner->return_handler.program = NO_PROGRAM;
        model->outcomes[RAN_RETURN_HANDLER]++;
    } else if (owner->exit_count) {
        bool is_bound = program_of(model, owner)->is_bound;
        call = owner->exits[0];
        memmove(owner->exits, owner->exits + 1, (size_t)--owner->exit_count * sizeof call);
        mechanism = is_bound ? MI_BY_CANCEL_HANDLER : MI_BY_EXIT;
        model->outcomes[is_bound ? RAN_CANCEL_HANDLER : RAN_EXIT]++;
    } else {
        return false;
    }
    struct invocation *cleanup = push(model, call, mechanism, owner->mode);
    cleanup->is_cleanup = true;
    cleanup->waiting = model->transfer;
    model->transfer.kind = STAY;
    return true;
}

static void pop(struct model *model)
{
    end_handlers(model, 0);
    model->outcomes[DROPPED] += top(model)->is_cleanup && model->transfer.kind != AFTER_CLEANUP;
    model->depth--;
}

/* RTN-7, MCH-4 */
static void retry(struct model *model)
{
    if (scenario_step(model->scenario, top(model)->position.turn)->operation == DO_CHECK)
        go_on(model, 1);
    else
        execute(model);
}

static void enter_internal(struct model *model, struct transfer transfer)
{
    model->outcomes[TO_INTERNAL]++;
    model->handlers[model->handler_count++] =
        (struct internal_handler){NAME_AFTER(model->turns), transfer.key, top(model)->position};
    top(model)->handlers++;
    enter(model, transfer.call.program);
}

/* SIG-13, RET-9, INV-8 */
static void land(struct model *model, struct transfer transfer)
{
    model->outcomes[transfer.key ? TO_BRANCH_POINT : JUMPED]++;
    end_handlers(model, transfer.mark.handlers);
    top(model)->position = transfer.mark.position;
    if (transfer.key)
        top(model)->branch_key = transfer.key;
    go_on(model, 1);
}

/* SIG-18 */
static void finish(struct model *model, unsigned ending)
{
    for (int key = 1; key <= model->keys; key++) {
        const struct exception *exception = &model->exceptions[key];
        int class = exception->is_machine ? MI_MESSAGE_FROM_MACHINE : MI_MESSAGE_FROM_SIGEXCP;
        note(&model->transcript, LOGGED, key, exception->id,
             class << 16 | exception->logged_source);
    }
    note(&model->transcript, FINISHED, 0, model->failures ? REMI_END_FAILURE : ending,
         model->failures ? REMI_STATUS_FAILURE : 0);
    model->has_finished = true;
}

static void arrive(struct model *model)
{
    struct transfer transfer = model->transfer;
    const struct invocation *ended = top(model) + 1;
    model->transfer.kind = STAY;
    switch (transfer.kind) {
    case GO_ON:
        go_on(model, transfer.result);
        break;
    case RETRY:
        retry(model);
        break;
    case ENTER_INTERNAL:
        enter_internal(model, transfer);
        break;
    case LAND:
        land(model, transfer);
        break;
    case REPLACE:
        model->outcomes[TRANSFERRED]++;
        push(model, transfer.call, MI_BY_XCTL, top(model)->mode)->has_returns =
            transfer.has_returns;
        break;
    case SEARCH:
        search(model, transfer);
        break;
    case DELIVER:
        deliver(model, transfer);
        break;
    case AFTER_CLEANUP:
        model->transfer = ended->waiting;
        break;
    default:
        finish(model, (unsigned)transfer.result);
    }
}

void model_start(struct model *model, const struct stage *stage, const struct pool *pool,
                 const struct scenario *scenario)
{
    memset(model, 0, offsetof(struct model, stack));
    model->stage = stage;
    model->pool = pool;
    model->scenario = scenario;
    model->pdeh = NO_PROGRAM;
    model->transcript.count = 0;
    model->stack[0] = (struct invocation){BASE_NAME, NO_PROGRAM, MI_BY_BASE, .mode = VAX_USER};
    model->stack[0].position.pc = REMI_IMAGE_START; /* or somewhere above it */
    push(model, (struct call){scenario->first_program, 0}, MI_BY_FIRST, VAX_USER);
}

void model_step(struct model *model)
{
    const struct step *step = scenario_step(model->scenario, model->turns++);
    if (step->operation == DO_NOTHING)
        return;
    top(model)->position.turn = model->turns - 1;
    top(model)->position.extender = step->conditions.extender;
    execute(model);
    while (model->transfer.kind != STAY && !model->is_undefined) {
        if (model->depth == model->transfer.depth)
            arrive(model);
        else if (!start_cleanup(model))
            pop(model);
    }
    model->is_undefined |=
        model->transcript.count > EVENTS_MAX - MI_LOG_SIZE - 1 && !model->has_finished;
}
