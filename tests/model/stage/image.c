#include "stage/image.h"
#include <string.h>

__asm__(".pushsection .data\n.balign 32\n.globl image_start, image_end\n"
        "image_start: .incbin \"" STAGE_IMAGE "\"\nimage_end:\n.popsection");

static struct stage *find_stage(void)
{
    static struct stage *stage;
    const uint64_t magic = STAGE_MAGIC;
    if (!stage)
        stage = (void *)((char *)memmem(image_start, (size_t)(image_end - image_start), &magic,
                                        sizeof magic) -
                         offsetof(struct stage, magic));
    return stage;
}

const struct stage *image_stage(void)
{
    return find_stage();
}

/* Between the file and the loaded image, for what lies in the same segment as the stage. */

static const void *loaded(const void *in_file)
{
    const struct stage *stage = find_stage();
    return (const void *)(stage->self + ((uintptr_t)in_file - (uintptr_t)stage));
}

static void *in_file(uintptr_t address)
{
    struct stage *stage = find_stage();
    return (void *)((uintptr_t)stage + (address - stage->self));
}

static struct mi_description declare(const struct description *description, const uint16_t *ids)
{
    bool is_branch_point = description->kind == MI_HANDLER_BRANCH_POINT;
    bool has_function = description->kind != MI_HANDLER_NONE && !is_branch_point;
    struct mi_description declared = {
        .ids = loaded(ids),
        .handler = has_function ? (mi_program)find_stage()->roles[description->handler] : NULL,
        .user_data = description->has_user_data ? (void *)USER_DATA : NULL,
        .id_count = description->id_count,
        .state = description->state | MI_STATE_GIVEN,
        .handler_kind = description->kind,
        .branch_point = is_branch_point ? description->handler : 0,
        .no_data = description->no_data,
        .compare_length = (uint16_t)compares[description->compare].length,
    };
    memcpy(declared.compare, compares[description->compare].bytes, MI_COMPARE_MAX);
    return declared;
}

void image_set_pool(const struct pool *pool)
{
    struct stage *stage = find_stage();
    struct mi_program_record *records = in_file(stage->records);
    for (int role = 0; role < PROGRAMS; role++) {
        const struct program *program = &pool->programs[role];
        records[role] = (struct mi_program_record){
            (mi_program)stage->roles[role], loaded(stage->descriptions[role]),
            program->group == DEFAULT_GROUP ? NULL : loaded(&stage->groups[program->group]),
            program->description_count, program->is_bound ? MI_PROGRAM_BOUND : 0};
        if (role >= EXECUTIVE_SERVICE && role <= USER_SERVICE)
            records[role].flags |= MI_PROGRAM_CHM(VAX_EXECUTIVE + role - EXECUTIVE_SERVICE);
        for (int i = 0; i < program->description_count; i++) {
            memcpy(stage->ids[role][i], program->descriptions[i].ids, sizeof stage->ids[role][i]);
            stage->descriptions[role][i] = declare(&program->descriptions[i], stage->ids[role][i]);
        }
    }
}
