/*
 * Copies an image's tables of programs and descriptions into the kernel, checking them as it goes.
 */
#include "mi/activation.h"

#define BAD_TABLES BAD_IMAGE("its MI program tables are damaged")

/* An outward REI starts no program of the image, so exceptions pass through it to the caller. */
static struct description resignal_all = {
    .ids = (const uint16_t[]){MI_ANY}, .id_count = 1, .state = MI_STATE_RESIGNAL};

struct mi_activation mi_no_program = {.mode = VAX_USER};
struct mi_activation mi_outward_program = {
    .descriptions = &resignal_all, .description_count = 1, .mode = VAX_USER};

/* The slot that has the entry, or the empty one where it would go. */
static struct mi_activation *probe(const struct mi_activations *activations, uintptr_t entry)
{
    struct mi_activation *slot = mi_first_slot(activations, entry);
    while (slot->entry != entry && slot->entry)
        slot++;
    return slot;
}

struct mi_activation *mi_find_activation(const struct mi_activations *activations, uintptr_t entry)
{
    struct mi_activation *slot = probe(activations, entry);
    return slot->entry ? slot : NULL;
}

/* Kernel mode may read more than the image, and MATEXCPD shows a program what was read. */
static bool read_image(struct space *space, void *to, const void *from, size_t size)
{
    return (uintptr_t)from < REMI_IMAGE_END &&
           !space_read(space, VAX_KERNEL, to, (uintptr_t)from, size).id;
}

static uint8_t initial_state(const struct mi_description *declared)
{
    return declared->state ? declared->state & MI_STATE_MASK : MI_STATE_HANDLE;
}

static const char *check_description(const struct mi_description *declared)
{
    uint8_t state = initial_state(declared);
    if (declared->id_count == 0 || declared->id_count > MI_IDS_MAX)
        return "an exception description must list from 1 to 64 IDs";
    if (declared->compare_length > MI_COMPARE_MAX)
        return "an exception description's compare value is longer than the limit of 32 bytes";
    if (!mi_is_state(state) || declared->handler_kind > MI_HANDLER_BRANCH_POINT)
        return "an exception description has an unknown action";
    if (state == MI_STATE_HANDLE && declared->handler_kind == MI_HANDLER_NONE)
        return "an exception description has no action; give each MI_ON a handler or a state";
    return NULL;
}

static struct start_failure load_description(struct description *description, struct space *space,
                                             const struct mi_description *address)
{
    struct mi_description declared;
    if (!read_image(space, &declared, address, sizeof declared))
        return BAD_TABLES;
    const char *problem = check_description(&declared);
    if (problem)
        return BAD_IMAGE(problem);

    size_t ids_size = declared.id_count * sizeof declared.ids[0];
    uint16_t *ids = object_allocate(ids_size, ORDINARY);
    *description = (struct description){
        .ids = ids,
        .id_count = (uint8_t)declared.id_count,
        .state = initial_state(&declared),
        .handler_kind = declared.handler_kind,
        .branch_point = declared.branch_point,
        .keeps_data = !declared.no_data,
        .compare_length = (uint8_t)declared.compare_length,
        .handler = (uintptr_t)declared.handler,
        .user_data = (uintptr_t)declared.user_data,
    };
    memcpy(description->compare, declared.compare, declared.compare_length);
    if (!ids)
        return NO_MEMORY_TO_START;
    return read_image(space, ids, declared.ids, ids_size) ? STARTED : BAD_TABLES;
}

static struct start_failure load_descriptions(struct mi_activation *activation, struct space *space,
                                              const struct mi_program_record *record)
{
    if (record->description_count > MI_DESCRIPTIONS_MAX)
        return BAD_IMAGE("a program has more than the limit of 255 exception descriptions");
    if (record->description_count == 0)
        return STARTED;
    activation->descriptions =
        object_allocate_zeroed(record->description_count * sizeof(struct description), ORDINARY);
    if (!activation->descriptions)
        return NO_MEMORY_TO_START;
    activation->description_count = (uint8_t)record->description_count;

    struct start_failure failure = STARTED;
    for (unsigned i = 0; i < record->description_count && !failure.error; i++) {
        struct description *description = &activation->descriptions[i];
        failure = load_description(description, space, &record->descriptions[i]);
        if (description->handler_kind == MI_HANDLER_BRANCH_POINT)
            bitmap_add(activation->branch_points, description->branch_point);
    }
    return failure;
}

static struct start_failure load_program(struct mi_activations *activations, struct space *space,
                                         const void *address)
{
    struct mi_program_record record;
    struct mi_group group = {0};
    if (!read_image(space, &record, address, sizeof record) ||
        (record.group && !read_image(space, &group, record.group, sizeof group)))
        return BAD_TABLES;
    uintptr_t entry = (uintptr_t)record.entry;
    unsigned mode = space_code_mode(space, entry);
    struct mi_activation *activation = probe(activations, entry);
    if (mode >= VAX_MODES || activation->entry)
        return BAD_IMAGE("an MI program is not code, or is declared twice");

    activation->entry = entry;
    activation->group = (uint32_t)(uintptr_t)record.group;
    activation->is_in_protected_group = group.is_protected;
    activation->flags = (uint8_t)record.flags;
    activation->is_bound = record.flags & MI_PROGRAM_BOUND;
    activation->mode = (uint8_t)mode;
    return load_descriptions(activation, space, &record);
}

static void link_external_handlers(const struct mi_activations *activations)
{
    for (size_t slot = 0; slot < activations->slot_count; slot++) {
        const struct mi_activation *activation = &activations->table[slot];
        for (unsigned i = 0; i < activation->description_count; i++)
            activation->descriptions[i].external =
                mi_find_activation(activations, activation->descriptions[i].handler);
    }
}

static bool create_table(struct mi_activations *activations, size_t program_count)
{
    size_t first_slots = 256;
    while (first_slots < 2 * program_count)
        first_slots *= 2;
    size_t slot_count = first_slots + program_count + 1;
    activations->table =
        object_allocate_zeroed(slot_count * sizeof(struct mi_activation), ORDINARY);
    activations->offset_mask = (first_slots - 1) * sizeof(struct mi_activation);
    activations->slot_count = activations->table ? slot_count : 0;
    return activations->table;
}

struct start_failure mi_load_activations(struct mi_activations *activations,
                                         struct process *process)
{
    const struct mi_program_record *records = (const void *)process->stubs.programs;
    size_t count = (process->stubs.programs_end - process->stubs.programs) / sizeof *records;
    if (count > MI_PROGRAMS_MAX)
        return BAD_IMAGE("it has more than the limit of 16384 MI programs");
    if (!create_table(activations, count))
        return NO_MEMORY_TO_START;

    struct start_failure failure = STARTED;
    for (size_t i = 0; i < count && !failure.error; i++)
        failure = load_program(activations, &process->space, &records[i]);
    link_external_handlers(activations);
    return failure;
}

void mi_free_activations(struct mi_activations *activations)
{
    for (size_t slot = 0; slot < activations->slot_count; slot++) {
        const struct mi_activation *activation = &activations->table[slot];
        for (unsigned i = 0; i < activation->description_count; i++)
            object_free((void *)activation->descriptions[i].ids);
        object_free(activation->descriptions);
    }
    object_free(activations->table);
}
