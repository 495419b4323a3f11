/*
 * Plain C calls, and branch points. The model knows which functions have really returned, and has
 * no addresses. Where the kernel's evidence, SP and the return address, cannot show that one has,
 * control would land in a dead frame, and the scenario has no meaning.
 */
#include "rules/frames.h"
#include "rules/instructions.h"

struct refusal do_c_call(struct model *model, const struct step *step)
{
    struct position *position = &top(model)->position;
    int nesting = model->frames[position->frame].nesting + 1;
    model->is_undefined |= nesting > NESTING_MAX;
    model->frames[NAME_AFTER(model->turns)] =
        (struct frame){position->activity, nesting, position->frame, step->number};
    position->frame = NAME_AFTER(model->turns);
    return go_on(model, 0);
}

struct refusal do_c_return(struct model *model, const struct step *step)
{
    (void)step;
    struct position *position = &top(model)->position;
    if (model->frames[position->frame].nesting == 0)
        model->is_undefined = true;
    else
        position->frame = model->frames[position->frame].outer;
    return go_on(model, 0);
}

static bool names_branch_point(const struct program *program, int number)
{
    for (int i = 0; i < program->description_count; i++)
        if (program->descriptions[i].kind == MI_HANDLER_BRANCH_POINT &&
            program->descriptions[i].handler == number)
            return true;
    return false;
}

/* How deep in its activity the kernel takes a pass's frame to be. SP is below the frame's top. */
static int apparent_depth(const struct model *model, const struct pass *pass)
{
    return 2 * model->frames[pass->mark.position.frame].nesting + (pass->framing == FRAME_BY_SP);
}

/* A pass replaces those of its number from the same or a deeper frame, and hides the others. */
struct refusal do_branch_point(struct model *model, const struct step *step)
{
    const struct invocation *issuer = top(model);
    struct pass pass = {
        {issuer->position, issuer->name, issuer->handlers}, step->number, step->options};
    if (!names_branch_point(program_of(model, issuer), step->number))
        return REFUSED(MI_SCALAR_INVALID);
    for (struct pass *old = model->passes; old < model->passes + model->pass_count; old++)
        if (old->mark.position.activity == issuer->position.activity &&
            old->number == pass.number &&
            apparent_depth(model, old) >= apparent_depth(model, &pass))
            old->mark.invocation = NO_NAME;
    model->passes[model->pass_count++] = pass;
    return go_on(model, 0);
}

/* Whether `frame` is `outer`, or runs on top of it. */
static bool is_within(const struct model *model, int frame, int outer)
{
    while (frame != outer && frame != NO_NAME)
        frame = model->frames[frame].outer;
    return frame == outer;
}

/* The code that going back to a mark would return to: what any later internal handler stopped. */
static struct position position_under(const struct model *model, int depth, struct mark mark)
{
    const struct invocation *invocation = &model->stack[depth];
    return mark.handlers < invocation->handlers
               ? handlers_of(model, depth)[mark.handlers].interrupted
               : invocation->position;
}

bool is_frame_running(const struct model *model, int depth, struct mark mark)
{
    struct position now = position_under(model, depth, mark);
    return is_within(model, running_frame(model, now), mark.position.frame);
}

/* The function of this pass has returned. Counts how the kernel is to tell, if it can. */
static void count_evidence(struct model *model, struct position now, const struct pass *pass)
{
    int dead = pass->mark.position.frame, live = running_frame(model, now);
    const struct frame *passed = &model->frames[dead];
    bool is_same_activity = now.activity == passed->activity, has_returned = live != now.frame;
    bool is_sp_above = is_same_activity
                           ? has_returned || model->frames[live].nesting < passed->nesting
                           : is_within(model, dead, has_returned ? now.activity : live);
    if (is_sp_above) {
        model->outcomes[GONE_BY_SP]++;
        return;
    }
    while (is_same_activity && model->frames[live].nesting > passed->nesting)
        live = model->frames[live].outer; /* the one that has taken its place */
    if (is_same_activity && pass->framing == FRAME_GIVEN &&
        model->frames[live].return_address != passed->return_address)
        model->outcomes[GONE_BY_WORD]++;
    else
        model->is_undefined = true;
}

bool find_branch_point(struct model *model, int depth, int number, struct mark *found)
{
    bool has_seen_gone = false;
    for (int i = model->pass_count - 1; i >= 0; i--) {
        const struct pass *pass = &model->passes[i];
        if (pass->mark.invocation != model->stack[depth].name || pass->number != number)
            continue;
        if (is_frame_running(model, depth, pass->mark)) {
            model->outcomes[UNHIDDEN] += has_seen_gone;
            *found = pass->mark;
            return true;
        }
        count_evidence(model, position_under(model, depth, pass->mark), pass);
        has_seen_gone = true;
    }
    model->outcomes[NOT_PASSED] += !has_seen_gone;
    return false;
}
