#include "mismatch.h"
#include "stage/image.h"
#include <stdio.h>
#include <string.h>

static struct model model;
static struct transcript played;

bool transcripts_agree(const struct transcript *a, const struct transcript *b)
{
    return a->count == b->count && memcmp(a, b, transcript_size(a)) == 0;
}

static bool disagree(const struct kernel *kernel, const struct pool *pool,
                     const struct scenario *scenario)
{
    model_start(&model, image_stage(), pool, scenario);
    while (model_is_running(&model))
        model_step(&model);
    if (model.is_undefined)
        return false;
    image_set_pool(pool);
    kernel->play(scenario, 1, &played);
    return !transcripts_agree(&model.transcript, &played);
}

/* Steps are blanked and not removed, since later ones name activities by their places. */
static bool shrink_steps(const struct kernel *kernel, const struct pool *pool,
                         struct scenario *scenario)
{
    bool has_shrunk = false;
    for (int length = STEPS_MAX; length > 0; length = length > 8 ? length / 2 : length - 1) {
        for (int end = scenario->step_count; end > 0; end -= length > 8 ? length : 1) {
            struct scenario smaller = *scenario;
            for (int turn = end > length ? end - length : 0; turn < end; turn++)
                smaller.steps[turn] = (struct step){.operation = DO_NOTHING};
            if (memcmp(smaller.steps, scenario->steps, sizeof smaller.steps) != 0 &&
                disagree(kernel, pool, &smaller)) {
                *scenario = smaller;
                has_shrunk = true;
            }
        }
    }
    return has_shrunk;
}

static bool was_entered(const struct transcript *transcript, int role)
{
    for (size_t i = 0; i < transcript->count; i++)
        if (transcript->events[i].kind == ENTERED && transcript->events[i].a == role)
            return true;
    return false;
}

static void shrink_pool(const struct kernel *kernel, struct pool *pool,
                        const struct scenario *scenario)
{
    for (int role = 0; role < PROGRAMS; role++) {
        for (int i = pool->programs[role].description_count - 1; i >= 0; i--) {
            struct pool smaller = *pool;
            struct program *program = &smaller.programs[role];
            memmove(program->descriptions + i, program->descriptions + i + 1,
                    (size_t)(--program->description_count - i) * sizeof(struct description));
            if (disagree(kernel, &smaller, scenario))
                *pool = smaller;
        }
    }
}

void shrink_and_show(const struct kernel *kernel, struct pool pool, struct scenario scenario)
{
    if (!disagree(kernel, &pool, &scenario)) {
        printf("# They agree when it is played alone, so an earlier scenario left something.\n");
        return;
    }
    /* A try on the booted kernel takes a boot. */
    const struct kernel *quickest =
        disagree(&host_kernel, &pool, &scenario) ? &host_kernel : kernel;
    while (shrink_steps(quickest, &pool, &scenario))
        continue;
    shrink_pool(quickest, &pool, &scenario);
    disagree(quickest, &pool, &scenario);
    show(&model, &played);
}

static void show_program(const struct program *program, int role)
{
    static const char *const kinds[] = {"no handler", "external", "internal", "branch point"};
    static const char *const states[] = {"ignore", "disable", "resignal", "", "defer", "handle"};
    printf("#   program %d, group %d%s\n", role, program->group,
           program->is_bound ? ", bound" : "");
    for (int i = 0; i < program->description_count; i++) {
        const struct description *description = &program->descriptions[i];
        printf("#     on");
        for (int id = 0; id < description->id_count; id++)
            printf(" %04X", description->ids[id]);
        printf(", compare %d: %s, %s %d%s\n", description->compare, states[description->state >> 5],
               kinds[description->kind], description->handler,
               description->no_data ? ", no data" : "");
    }
}

static void show_field(const char *format, int value)
{
    if (value)
        printf(format, value);
}

static void show_step(const struct step *step, int turn)
{
#define OPERATION_NAME(name) #name,
    static const char *const names[] = {OPERATIONS(OPERATION_NAME)};
    printf("#   step %d: %s", turn, names[step->operation]);
    show_field(" program=%d", step->program);
    show_field(" options=%#x", step->options);
    show_field(" reserved=%#x", step->reserved);
    show_field(" address1=%d", step->address[0]);
    show_field(" address2=%d", step->address[1]);
    show_field(" address3=%d", step->address[2]);
    show_field(" form=%d", step->form);
    show_field(" extender=%04X", step->conditions.extender);
    show_field(" reserved3=%d", step->conditions.reserved);
    show_field(" target1=%d", step->conditions.targets[0]);
    show_field(" target2=%d", step->conditions.targets[1]);
    show_field(" pointer=%d", step->pointer);
    show_field(" name=%d", step->name);
    show_field(" id=%04X", step->id);
    show_field(" compare=%d", step->compare);
    show_field(" number=%d", step->number);
    show_field(" size=%d", step->size);
    printf("\n");
}

static void show_events(const char *label, const struct transcript *transcript, size_t first,
                        size_t end)
{
#define EVENT_CASE(kind, text)                        \
    case kind:                                        \
        printf(text "\n", event.a, event.b, event.c); \
        break;
    for (size_t i = first; i < end && i < transcript->count; i++) {
        struct event event = transcript->events[i];
        printf("#   %-7s ", label);
        switch (event.kind) {
            EVENTS(EVENT_CASE)
        default:
            printf("event %u\n", event.kind);
        }
    }
}

void show(const struct model *expected, const struct transcript *seen)
{
    const struct transcript *wanted = &expected->transcript;
    for (int role = 0; role < PROGRAMS; role++)
        if (was_entered(wanted, role) || was_entered(seen, role))
            show_program(&expected->pool->programs[role], role);
    for (int turn = 0; turn < expected->scenario->step_count; turn++)
        if (expected->scenario->steps[turn].operation != DO_NOTHING)
            show_step(&expected->scenario->steps[turn], turn);

    const size_t shown_after = 4;
    size_t same = 0;
    while (same < wanted->count && same < seen->count &&
           memcmp(&wanted->events[same], &seen->events[same], sizeof(struct event)) == 0)
        same++;
    show_events("both:", wanted, 0, same);
    show_events("model:", wanted, same, same + shown_after);
    show_events("kernel:", seen, same, same + shown_after);
}
