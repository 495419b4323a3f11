#include "generate.h"
#include "chance.h"
#include "rules/stack.h"

/* Ending the process costs the booted kernel another boot, so only one seed in this many may. */
#define FAILING_SEEDS 128
#define DISCARDS_MAX 12

/* How often each operation is chosen: in an ordinary invocation, and in a handler. */
static const uint8_t weights[OPERATION_COUNT][2] = {
    [DO_CALLX] = {44, 10},
    [DO_XCTL] = {3, 1},
    [DO_RTX] = {10, 4},
    [DO_RETURN] = {10, 4},
    [DO_END] = {1, 0},
    [DO_SIGEXCP] = {50, 34},
    [DO_RTNEXCP] = {2, 70},
    [DO_RETEXCPD] = {5, 36},
    [DO_TESTEXCP] = {6, 2},
    [DO_SET_STATE] = {10, 6},
    [DO_SET_COMPARE] = {3, 1},
    [DO_BRANCH_POINT] = {30, 12},
    [DO_SETJMP] = {5, 3},
    [DO_LONGJMP] = {4, 4},
    [DO_SETIEXIT] = {18, 6},
    [DO_CLRIEXIT] = {2, 1},
    [DO_SET_RETURN_HANDLER] = {8, 3},
    [DO_SET_PDEH] = {2, 1},
    [DO_SET_MACHINE_COMPARE] = {1, 0},
    [DO_CHM] = {10, 3},
    [DO_REI] = {16, 6},
    [DO_DIVIDE] = {6, 2},
    [DO_READ] = {2, 1},
    [DO_WRITE] = {2, 1},
    [DO_JUMP] = {1, 1},
    [DO_ILLEGAL] = {1, 1},
    [DO_BREAKPOINT] = {1, 1},
    [DO_CHECK] = {3, 1},
    [DO_ARGUMENT] = {2, 3},
    [DO_COUNT] = {2, 2},
    [DO_MATINVS] = {2, 2},
    [DO_C_CALL] = {6, 3},
    [DO_C_RETURN] = {10, 6},
    [DO_SET_EXTENDER] = {1, 40},
};

static int some_operation(bool is_handler)
{
    int total = 0, operation = 0;
    for (int i = 0; i < OPERATION_COUNT; i++)
        total += weights[i][is_handler];
    for (int left = below(total); left >= weights[operation][is_handler]; operation++)
        left -= weights[operation][is_handler];
    return operation;
}

static uint8_t mostly_good_address(void)
{
    return one_in(40) ? below(ADDRESS_KINDS) : GOOD_ADDRESS;
}

static int near_top(const struct model *model)
{
    int depth = model->depth;
    while (depth > 0 && one_in(2) && (depth > 1 || one_in(4)))
        depth--;
    return depth;
}

static void aim(struct step *step, const struct model *model, int depth)
{
    step->name = model->stack[depth].name;
    if (depth > 0 && one_in(5)) {
        step->pointer = BY_SPACE;
        step->name = model->stack[depth].position.activity;
    } else if (one_in(20)) {
        step->pointer = ONE_OF(BY_POINTER, BY_POINTER, FORGED, OF_PROGRAM);
        step->name = one_in(4) ? NO_NAME : below(NAME_AFTER(model->turns) + 1);
    }
    step->address[0] = mostly_good_address();
    if (one_in(50))
        step->reserved = 1 << below(8);
}

static int some_description(const struct model *model, int depth)
{
    int count = program_of(model, &model->stack[depth])->description_count;
    return one_in(12) ? ONE_OF(-1, 0, count + 1, 257) : 1 + below(count);
}

static uint16_t some_extender(void)
{
    int codes[MI_CONDITION_TARGETS];
    for (int i = 0; i < MI_CONDITION_TARGETS; i++)
        codes[i] = ONE_OF(MI_IF_IGNORED, MI_IF_DEFERRED, MI_IF_NOT_IGNORED, MI_IF_NOT_DEFERRED);
    int extender = codes[0] << 12 | (one_in(3) ? 0 : codes[1] << 8);
    if (one_in(12))
        extender = one_in(3) ? extender & 0x0F00 : extender ^ 1 << below(16);
    return (uint16_t)extender;
}

/* A branch target is good or null. What a wild one does is left to DO_JUMP. */
static void choose_conditions(struct step *step)
{
    step->form = ONE_OF(PLAIN_FORM, PLAIN_FORM, BRANCH_FORM, INDICATOR_FORM);
    if (step->form == PLAIN_FORM)
        return;
    step->address[2] = mostly_good_address();
    step->conditions.extender = some_extender();
    if (one_in(40))
        step->conditions.reserved = 1 + below(sizeof((struct mi_conditions *)0)->reserved);
    for (int i = 0; i < MI_CONDITION_TARGETS; i++)
        if (one_in(16))
            step->conditions.targets[i] =
                step->form == BRANCH_FORM
                    ? NULL_ADDRESS
                    : ONE_OF(NULL_ADDRESS, IN_PAGE_ZERO, UNMAPPED, EXECUTIVES, READ_ONLY);
}

/* A handler rewrites operand 3 of the instruction that it has interrupted. */
static bool choose_new_extender(struct step *step, const struct model *model)
{
    struct position below_top = model->stack[model->depth - 1].position;
    step->name = below_top.activity;
    step->conditions.extender = one_in(2) ? some_extender() : below(UINT16_MAX);
    return model->depth > 1 && scenario_step(model->scenario, below_top.turn)->form != PLAIN_FORM;
}

static void choose_signal(struct step *step, struct model *model)
{
    int depth = near_top(model);
    aim(step, model, depth);
    if (is_external_handler(top(model)) ? !one_in(3) : one_in(30)) {
        step->options = MI_SIGNAL_RESIGNAL;
        depth = top(model)->enabler ? top(model)->enabler - 1 : 0;
        if (one_in(2))
            step->pointer = BY_POINTER, step->name = NO_NAME;
    }
    step->options |= one_in(3) ? MI_SIGNAL_NO_PDEH : 0;
    step->options |= one_in(6) ? MI_SIGNAL_HAS_START : 0;
    step->options |= one_in(60) ? 1 << below(5) : 0;
    step->number = some_description(model, depth);
    step->address[1] = mostly_good_address();
    step->id = some_id();
    step->compare = below(one_in(6) ? sizeof compares / sizeof compares[0] : VALID_COMPARES);
    step->size = MI_DATA_MIN + (one_in(2) ? 0 : below(one_in(12) ? SPECIFIC_MAX : 40));
    if (one_in(50))
        step->size = ONE_OF(-1, 0, MI_DATA_MIN - 1, MI_DATA_MAX + 1);
    choose_conditions(step);
}

static void choose_return(struct step *step, struct model *model)
{
    const struct invocation *issuer = top(model);
    bool resumes = !one_in(3);
    int depth = issuer->handlers ? model->depth : resumes ? model->depth - 1 : issuer->enabler;
    if (one_in(4))
        depth = near_top(model);
    aim(step, model, depth);
    step->options = resumes ? MI_RETURN_RESUME : MI_RETURN_RETRY;
    step->options |= one_in(6) ? MI_RETURN_UNSTACK : 0;
    step->options |= one_in(2) ? MI_RETURN_BY_OFFSET : 0;
    step->options |= one_in(60) ? 8 << below(5) : 0;
    step->number = one_in(20) ? ONE_OF(1, -model->depth, -model->depth - 1) : depth - model->depth;
}

/* No size ends within a key or a pointer, since the player has to translate those. */
static void choose_receiver(struct step *step, struct model *model)
{
    const struct invocation *issuer = top(model);
    step->address[0] = mostly_good_address();
    step->size = one_in(5) ? ONE_OF(-1, 7, 8, 11, 44, MI_DATA_MIN) : RECEIVER_SIZE;
    step->options = issuer->handlers ? MI_FOR_INTERNAL : issuer->key ? MI_FOR_EXTERNAL : 0;
    if (one_in(5))
        step->options = below(MI_FOR_EXTERNAL + 2);
    step->number = some_description(model, model->depth);
    for (int i = 0; i < DESCRIPTIONS_MAX; i++)
        if (issuer->descriptions[i].state == MI_STATE_DEFER &&
            (issuer->descriptions[i].deferred || one_in(2)))
            step->number = i + 1;
}

static void choose_modification(struct step *step, struct model *model)
{
    step->address[0] = mostly_good_address();
    step->number = some_description(model, model->depth);
    step->options = one_in(20) ? below(256) : some_state();
    step->options |= one_in(8) ? MI_STATE_NO_DATA : 0;
    step->reserved = one_in(40);
    step->compare = below(sizeof compares / sizeof compares[0]);
}

static int some_branch_point(struct model *model)
{
    const struct program *program = program_of(model, top(model));
    int first = below(DESCRIPTIONS_MAX);
    for (int i = 0; i < program->description_count && !one_in(30); i++) {
        const struct description *description =
            &program->descriptions[(first + i) % program->description_count];
        if (description->kind == MI_HANDLER_BRANCH_POINT)
            return description->handler;
    }
    return one_in(8) ? below(BRANCH_POINTS) : -1;
}

static int some_setjmp(const struct model *model)
{
    int chosen = -1, seen = 0;
    for (int turn = 0; turn < model->turns; turn++)
        if (model->jumps[turn].invocation != NO_NAME &&
            (depth_of(model, model->jumps[turn].invocation) >= 0 || one_in(6)) && one_in(++seen))
            chosen = turn;
    return chosen;
}

static void choose_call(struct step *step, struct model *model)
{
    step->program =
        top(model)->mode == VAX_EXECUTIVE && one_in(8) ? EXECUTIVE_PROGRAM : some_program();
    step->number = below(ARGUMENTS_MAX + 1);
    step->options = one_in(2);
}

/* Most cleanups are of the kind that the program may have. */
static void choose_cleanup(struct step *step, struct model *model)
{
    if (program_of(model, top(model))->is_bound != one_in(16))
        step->operation =
            step->operation == DO_SETIEXIT ? DO_PUSH_CANCEL_HANDLER : DO_POP_CANCEL_HANDLER;
    choose_call(step, model);
}

/* Fills in the operands. False if the operation has little point here. */
static bool choose_operands(struct step *step, struct model *model)
{
    const struct invocation *issuer = top(model);
    switch (step->operation) {
    case DO_SIGEXCP:
        choose_signal(step, model);
        return true;
    case DO_RTNEXCP:
        choose_return(step, model);
        return true;
    case DO_RETEXCPD:
    case DO_TESTEXCP:
        choose_receiver(step, model);
        return true;
    case DO_SET_STATE:
    case DO_SET_COMPARE:
        choose_modification(step, model);
        return true;
    case DO_SETIEXIT:
    case DO_CLRIEXIT:
        choose_cleanup(step, model);
        return true;
    case DO_RTX:
        step->number = one_in(issuer->has_returns ? 2 : 8) ? below(RETURN_POINTS + 3) - 1 : 0;
        return model->depth > 1 || one_in(8);
    case DO_RETURN:
    case DO_END:
        return model->depth > 1 || one_in(8);
    case DO_C_CALL:
        step->number = below(PLAIN_PROGRAMS);
        return model->frames[issuer->position.frame].nesting < NESTING_MAX;
    case DO_C_RETURN:
        return model->frames[issuer->position.frame].nesting > 0;
    case DO_SET_EXTENDER:
        return choose_new_extender(step, model);
    case DO_BRANCH_POINT:
        step->options = ONE_OF(FRAME_GIVEN, FRAME_GIVEN, FRAME_BY_RBP, FRAME_BY_SP);
        return (step->number = some_branch_point(model)) >= 0;
    case DO_LONGJMP:
        return (step->name = some_setjmp(model)) < STEPS_MAX;
    case DO_CHM:
        step->number = one_in(12) ? VAX_KERNEL : ONE_OF(VAX_EXECUTIVE, VAX_SUPERVISOR, VAX_USER);
        return true;
    case DO_REI:
        step->number = below(VAX_MODES);
        return step->number > issuer->mode || (step->number < issuer->mode && one_in(8));
    case DO_READ:
    case DO_WRITE:
    case DO_JUMP:
        step->address[0] = ONE_OF(IN_PAGE_ZERO, UNMAPPED, EXECUTIVES, READ_ONLY);
        return step->address[0] != READ_ONLY || step->operation == DO_WRITE;
    case DO_CHECK:
        step->id = ONE_OF(MI_SIZE, MI_ZERO_DIVIDE, MI_RANGE, MI_FLOAT_OVERFLOW, MI_FLOAT_UNDERFLOW,
                          MI_FLOAT_INVALID, MI_FLOAT_INEXACT, MI_FLOAT_ZERO_DIVIDE);
        return true;
    case DO_COUNT:
        step->program = model->stack[near_top(model)].program;
        return step->program < PLAIN_PROGRAMS;
    default:
        choose_call(step, model);
        return true;
    }
}

/*
 * Some cases take several particular steps in a row, which chance alone would seldom bring. This
 * gives what should follow the last step, or DO_NOTHING.
 */
static int follow_up(const struct model *model)
{
    const struct invocation *issuer = &model->stack[model->depth];
    const struct step *last = &model->scenario->steps[model->turns - 1];
    bool is_nested = model->frames[issuer->position.frame].nesting > 0;
    switch (last->operation) {
    case DO_BRANCH_POINT:
        return is_nested ? ONE_OF(DO_C_RETURN, DO_C_RETURN, DO_C_CALL) : DO_C_CALL;
    case DO_C_CALL:
        return ONE_OF(DO_BRANCH_POINT, DO_BRANCH_POINT, DO_SIGEXCP, DO_DIVIDE);
    case DO_C_RETURN:
        return ONE_OF(DO_C_CALL, DO_C_CALL, DO_SIGEXCP, DO_DIVIDE);
    case DO_SET_EXTENDER:
    case DO_REI:
        return DO_SIGEXCP;
    default:
        return DO_NOTHING;
    }
}

static struct step some_step(struct model *model)
{
    if (model->turns == 0 && !one_in(8))
        return (struct step){DO_SET_PDEH, .program = below(PLAIN_PROGRAMS)};
    struct step next = {.operation = model->turns && !one_in(4) ? follow_up(model) : DO_NOTHING};
    if (next.operation != DO_NOTHING && choose_operands(&next, model))
        return next;
    for (;;) {
        struct step step = {.operation = some_operation(top(model)->handlers || top(model)->key)};
        if (choose_operands(&step, model))
            return step;
    }
}

/* The model cannot take a step back, so it starts again. */
static void discard_last_step(struct scenario *scenario, struct model *model)
{
    scenario->step_count--;
    model_start(model, model->stage, model->pool, scenario);
    while (model->turns < scenario->step_count)
        model_step(model);
}

void generate_narrowed(struct scenario *scenario, struct model *model, const struct stage *stage,
                       const struct pool *pool, uint64_t seed, struct narrowing narrowing)
{
    seed_chance(seed);
    bool may_fail = one_in(FAILING_SEEDS);
    int length = 8 + below(one_in(4) ? STEPS_MAX - 8 : 48), discards = 0;
    *scenario = (struct scenario){.first_program = below(narrowing.first_programs)};
    model_start(model, stage, pool, scenario);
    while (model_is_running(model) && scenario->step_count < length && discards < DISCARDS_MAX) {
        struct step step = some_step(model);
        if (narrowing.fit && !narrowing.fit(&step, model))
            continue;
        scenario->steps[scenario->step_count++] = step;
        model_step(model);
        if (model->is_undefined || (model->failures && !may_fail)) {
            discard_last_step(scenario, model);
            discards++;
        }
    }
    while (model_is_running(model))
        model_step(model);
}

void generate_scenario(struct scenario *scenario, struct model *model, const struct stage *stage,
                       const struct pool *pool, uint64_t seed)
{
    generate_narrowed(scenario, model, stage, pool, seed, (struct narrowing){PLAIN_PROGRAMS, NULL});
}
