/* The instructions that start and end invocations, or say what happens when they do. */
#include "rules/frames.h"
#include "rules/instructions.h"

static struct call call_in(const struct step *step)
{
    return (struct call){step->program, step->number};
}

static bool was_called(const struct invocation *invocation)
{
    return invocation->mechanism == MI_BY_CALLX || invocation->mechanism == MI_BY_BOUND_CALL ||
           invocation->mechanism == MI_BY_XCTL || invocation->mechanism == MI_BY_FIRST;
}

/* INV-2 */
struct refusal do_callx(struct model *model, const struct step *step)
{
    CHECK(check_program(model, step->program, top(model)->mode));
    int mechanism = model->pool->programs[step->program].is_bound ? MI_BY_BOUND_CALL : MI_BY_CALLX;
    push(model, call_in(step), mechanism, top(model)->mode)->has_returns = step->options;
    return ACCEPTED;
}

/* RTX-7 */
static struct refusal leave(struct model *model, struct transfer transfer)
{
    top(model)->exit_count = 0;
    transfer.depth = model->depth - 1;
    model->transfer = transfer;
    return ACCEPTED;
}

struct refusal do_xctl(struct model *model, const struct step *step)
{
    if (!was_called(top(model)))
        return REFUSED(MI_RETURN_INVALID);
    CHECK(check_program(model, step->program, top(model)->mode));
    return leave(model, (struct transfer){REPLACE, .call = call_in(step),
                                          .has_returns = top(model)->has_returns});
}

/* RTX-1 to RTX-6 */
struct refusal do_rtx(struct model *model, const struct step *step)
{
    const struct invocation *issuer = top(model);
    int point = step->operation == DO_RTX ? step->number : 0;
    if (is_external_handler(issuer))
        return REFUSED(MI_RETURN_INVALID, .reason = MI_REASON_HANDLER_RETURNED);
    if (point < 0 || point > (issuer->has_returns ? RETURN_POINTS : 0))
        return REFUSED(MI_RETURN_POINT_INVALID);
    model->outcomes[point ? RETURNED_TO_POINT : RETURNED]++;
    if (model->depth == 1)
        return leave(model, (struct transfer){FINISH, .result = BY_RETURN});
    if (issuer->is_cleanup)
        return leave(model, (struct transfer){.kind = AFTER_CLEANUP});
    uint64_t result = point == 1 ? AT_RETURN_POINT + 1 : (uint64_t)point;
    return leave(model, (struct transfer){
                            GO_ON, .result = result | resumed_result(model, model->depth - 1)});
}

/* A service's body ends with REI, and any other function with RTX 0. */
struct refusal do_return(struct model *model, const struct step *step)
{
    const struct invocation *issuer = top(model);
    if (issuer->mechanism == MI_BY_CHMX && issuer->position.activity == issuer->name)
        return leave(model, (struct transfer){GO_ON, .result = SERVICE_RESULT});
    return do_rtx(model, step);
}

/* INV-8 */
struct refusal do_end(struct model *model, const struct step *step)
{
    (void)step;
    model->transfer = (struct transfer){FINISH, .result = REMI_END_THREAD};
    return ACCEPTED;
}

/* RTN-11 */
static struct refusal unstack(struct model *model)
{
    struct invocation *issuer = top(model);
    model->outcomes[UNSTACKED]++;
    model->handler_count--;
    issuer->handlers--;
    for (struct pass *pass = model->passes; pass < model->passes + model->pass_count; pass++)
        if (pass->mark.invocation == issuer->name && pass->mark.handlers > issuer->handlers)
            pass->mark.handlers = issuer->handlers;
    return go_on(model, 0);
}

/* RTN-1, RTN-6 */
static struct refusal check_return_target(struct model *model, const struct step *step, int *depth)
{
    if (!(step->options & MI_RETURN_BY_OFFSET)) {
        CHECK(check_pointer(model, step, depth));
        return *depth == 0 ? REFUSED(MI_INVOCATION_INVALID) : ACCEPTED;
    }
    *depth = model->depth + step->number;
    if (step->number > 0)
        return REFUSED(MI_TEMPLATE_INVALID);
    return *depth <= 0 ? REFUSED(MI_OFFSET_OUTSIDE_STACK) : ACCEPTED;
}

/* RTN-10. For its own invocation, an internal handler goes back to what it interrupted. */
static bool can_go_on(const struct model *model, int depth, bool resumes)
{
    struct position position = depth < model->depth
                                   ? model->stack[depth].position
                                   : model->handlers[model->handler_count - 1].interrupted;
    const struct step *step = scenario_step(model->scenario, position.turn);
    if (resumes)
        return can_resume(model, position);
    return step->operation != DO_REI || step->number < model->stack[depth].mode;
}

/* RTN-2 to RTN-10, INV-10 */
struct refusal do_rtnexcp(struct model *model, const struct step *step)
{
    struct invocation *issuer = top(model);
    CHECK(check_address(model, step->address[0], MI_ACCESS_READ));
    if (step->reserved || (step->options & 0xF8))
        return REFUSED(MI_TEMPLATE_INVALID);
    if (program_of(model, issuer)->is_bound || !(issuer->handlers || is_external_handler(issuer)))
        return REFUSED(MI_RETURN_INVALID, .reason = MI_REASON_NOT_A_HANDLER);
    if (issuer->handlers && (step->options & MI_RETURN_UNSTACK))
        return unstack(model);

    int depth;
    bool resumes = step->options & MI_RETURN_RESUME;
    CHECK(check_return_target(model, step, &depth));
    if (depth == model->depth && !issuer->handlers)
        return REFUSED(MI_RETURN_INVALID);
    if (!resumes && depth != (issuer->handlers ? model->depth : issuer->enabler))
        return REFUSED(MI_TEMPLATE_INVALID, .reason = MI_REASON_NOT_THE_ENABLER);
    if (!has_access(model, depth) || has_inner_above(model, depth, issuer->mode))
        return REFUSED(MI_GROUP_ACCESS);
    if (is_being_cancelled(model, depth))
        return REFUSED(MI_RETRY_RESUME_INVALID, .reason = MI_REASON_BEING_CANCELLED);
    if (!can_go_on(model, depth, resumes))
        return REFUSED(MI_RETRY_RESUME_INVALID);

    model->outcomes[resumes ? RESUMED : RETRIED]++;
    if (depth == model->depth)
        end_handlers(model, issuer->handlers - 1);
    model->transfer =
        (struct transfer){resumes ? GO_ON : RETRY, depth, .result = resumed_result(model, depth)};
    return ACCEPTED;
}

struct refusal do_setjmp(struct model *model, const struct step *step)
{
    (void)step;
    const struct invocation *issuer = top(model);
    model->jumps[issuer->position.turn] =
        (struct mark){issuer->position, issuer->name, issuer->handlers};
    return go_on(model, 0);
}

/* C gives no meaning to a jump into a function that has ended, as such a handler has. */
static bool is_still_active(const struct model *model, int depth, struct mark mark)
{
    if (mark.handlers > model->stack[depth].handlers || !is_frame_running(model, depth, mark))
        return false;
    if (mark.handlers == 0)
        return mark.position.activity == mark.invocation;
    return handlers_of(model, depth)[mark.handlers - 1].activity == mark.position.activity;
}

/* INV-8 */
struct refusal do_longjmp(struct model *model, const struct step *step)
{
    struct mark mark = model->jumps[step->name];
    int depth = depth_of(model, mark.invocation), mode = top(model)->mode;
    model->is_undefined |= mark.invocation == NO_NAME;
    if (depth < 0)
        return REFUSED(MI_INVOCATION_INVALID);
    model->is_undefined |= !is_still_active(model, depth, mark);
    if (model->stack[depth].mode != mode || has_inner_above(model, depth, mode))
        return REFUSED(MI_GROUP_ACCESS);
    if (is_being_cancelled(model, depth))
        return REFUSED(MI_RETRY_RESUME_INVALID, .reason = MI_REASON_BEING_CANCELLED);
    model->transfer = (struct transfer){LAND, depth, .mark = mark};
    return ACCEPTED;
}

/* INV-13 */
static struct refusal check_kind(struct model *model, bool wants_bound)
{
    if (program_of(model, top(model))->is_bound == wants_bound)
        return ACCEPTED;
    return REFUSED(MI_EXCEPTION_STATE_INVALID, .reason = MI_REASON_WRONG_CLEANUP);
}

/* INV-6, INV-7 */
struct refusal do_set_cleanup(struct model *model, const struct step *step)
{
    struct invocation *issuer = top(model);
    bool is_return_handler = step->operation == DO_SET_RETURN_HANDLER;
    if (!is_return_handler)
        CHECK(check_kind(model, step->operation == DO_PUSH_CANCEL_HANDLER));
    if (!is_return_handler || step->program != NO_PROGRAM)
        CHECK(check_program(model, step->program, issuer->mode));
    if (step->operation == DO_SETIEXIT)
        issuer->exit_count = 0;
    if (is_return_handler)
        issuer->return_handler = call_in(step);
    else if (issuer->exit_count < (int)(sizeof issuer->exits / sizeof issuer->exits[0]))
        issuer->exits[issuer->exit_count++] = call_in(step);
    else
        model->is_undefined = true;
    return go_on(model, 0);
}

struct refusal do_clear_cleanup(struct model *model, const struct step *step)
{
    bool is_bound = program_of(model, top(model))->is_bound;
    if (top(model)->exit_count && is_bound == (step->operation == DO_POP_CANCEL_HANDLER))
        top(model)->exit_count--;
    return go_on(model, 0);
}

/* VAX-3, INV-10, MCH-5. The image has no service for kernel mode. */
struct refusal do_chm(struct model *model, const struct step *step)
{
    if (step->number == VAX_KERNEL)
        return REFUSED(MI_PRIVILEGED_INSTRUCTION, .reason = MI_REASON_NO_CHM_HANDLER,
                       .vector = SCB_PRIVILEGED_INSTRUCTION);
    model->outcomes[CHANGED_MODE]++;
    push(model, (struct call){EXECUTIVE_SERVICE + step->number - VAX_EXECUTIVE, 0}, MI_BY_CHMX,
         step->number < top(model)->mode ? step->number : top(model)->mode);
    return ACCEPTED;
}

/* REI-2, INV-10. An REI that keeps the mode is a mere jump, which no step means to make. */
struct refusal do_rei(struct model *model, const struct step *step)
{
    if (step->number < top(model)->mode)
        return REFUSED(MI_RESERVED_OPERAND, .reason = REI_MORE_PRIVILEGED,
                       .vector = SCB_RESERVED_OPERAND);
    model->is_undefined |= step->number == top(model)->mode;
    model->outcomes[WENT_OUTWARD]++;
    push(model, (struct call){OUTWARD_FUNCTION, 0}, MI_BY_REI, step->number);
    return ACCEPTED;
}
