/* The programs that scenarios run, and their descriptions. */
#include "chance.h"
#include "generate.h"

static void choose_description(struct description *description, bool is_last)
{
    description->id_count = one_in(3) ? 1 + below(IDS_MAX) : 1;
    for (int i = 0; i < description->id_count; i++) {
        uint16_t id = some_id();
        description->ids[i] = one_in(is_last ? 2 : 5) ? MI_ANY : one_in(3) ? MI_CLASS(id) : id;
    }
    description->compare = one_in(4) ? below(VALID_COMPARES) : 0;
    description->state = some_state();
    description->kind = ONE_OF(MI_HANDLER_EXTERNAL, MI_HANDLER_INTERNAL, MI_HANDLER_BRANCH_POINT);
    if (description->state != MI_STATE_HANDLE && one_in(3))
        description->kind = MI_HANDLER_NONE;
    if (description->kind == MI_HANDLER_EXTERNAL)
        description->handler = some_program();
    else if (description->kind == MI_HANDLER_INTERNAL)
        description->handler = ONE_OF(INTERNAL_HANDLER, OTHER_INTERNAL_HANDLER);
    else
        description->handler = below(BRANCH_POINTS);
    description->no_data = one_in(8);
    description->has_user_data = one_in(2);
}

void generate_pool(struct pool *pool, uint64_t seed)
{
    seed_chance(~(seed / SEEDS_IN_POOL));
    *pool = (struct pool){0};
    for (struct program *program = pool->programs; program < pool->programs + PROGRAMS; program++) {
        program->is_bound = one_in(6);
        program->group = one_in(3) ? below(GROUPS) : DEFAULT_GROUP;
        program->description_count = below(DESCRIPTIONS_MAX + 1);
        for (int i = 0; i < program->description_count; i++)
            choose_description(&program->descriptions[i], i + 1 == program->description_count);
    }
}
