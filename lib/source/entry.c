/*
 * Starts an invocation of an MI source program: its storage, its initial values and its parameters.
 * Start at mirt_equip_frame. <mi/translated_entry.h> does without it when there is little to do.
 */
#include "source/source.h"

static void set_element(const struct mirt_frame *frame, struct mirt_place element,
                        const struct mirt_initial *initial)
{
    size_t filled = (size_t)initial->number * initial->repeats;
    if (initial->kind != MIRT_BYTES) {
        struct mirt_pointer start = mirt_pointer_into(&frame->automatic, MIRT_SPACE_POINTER, 0);
        mirt_write_pointer(element, mirt_initial_pointer(frame->program, start, initial));
        return;
    }
    mirt_cpybrep(part_of(element, 0, filled), MIRT_CONSTANT(initial->value, 0, initial->number));
    if (filled < element.length)
        mirt_cpyblap(part_of(element, filled, element.length - filled), part_of(element, 0, 0),
                     MIRT_NULL);
}

/* Scalars that lie end to end are copies of the first, which is far quicker for a large array. */
void mirt_set_initial(const struct mirt_frame *frame, struct mirt_object *space,
                      const struct mirt_initial *initial)
{
    struct mirt_place first = MIRT_IN(space, space->bytes, initial->offset, initial->size);
    bool is_run =
        initial->kind == MIRT_BYTES && initial->stride == initial->size && initial->count > 1;
    for (size_t i = 0; i < (is_run ? 1 : initial->count); i++)
        set_element(frame, part_of(first, i * initial->stride, first.length), initial);
    if (is_run)
        mirt_cpybrep(part_of(first, 0, (size_t)initial->count * initial->size), first);
    if (mirt_is_one_address(initial))
        *tags_of(first) |= MIRT_AS_DECLARED;
}

static void activate(const struct mirt_frame *frame)
{
    struct mirt_object *statics = &frame->program->statics;
    memset(statics->bytes, 0, statics->size);
    mirt_clear_tags(MIRT_IN(statics, statics->bytes, 0, statics->size));
    for (const struct mirt_initial *initial = frame->program->static_values; initial->count;
         initial++)
        mirt_set_initial(frame, statics, initial);
    frame->program->is_active = true;
}

struct mirt_pointer mirt_argument(int number)
{
    const struct argument *argument = number <= mi_argument_count() ? mi_argument(number) : NULL;
    return argument && argument->mark == ARGUMENT_MARK ? argument->address
                                                       : (struct mirt_pointer){MIRT_NO_POINTER};
}

static bool clear_buffer(struct mirt_buffer *buffer, size_t size)
{
    return !size || (mirt_reserve(buffer, size) && memset(buffer->bytes, 0, size));
}

static bool reserve_storage(struct mirt_frame *frame, const struct mirt_program *program)
{
    return (program->automatic_size <= frame->automatic.room ||
            mirt_resize(&frame->automatic, program->automatic_size)) &&
           clear_buffer(&frame->parameters,
                        program->parameter_count * sizeof(struct mirt_pointer)) &&
           clear_buffer(&frame->list_lengths, program->list_count * sizeof(uint16_t));
}

static void take_arguments(struct mirt_frame *frame)
{
    const struct mirt_program *program = frame->program;
    if (program->most_arguments)
        frame->argument_count =
            (unsigned)smaller((size_t)mi_argument_count(), program->most_arguments);
    for (unsigned i = 0; i < frame->argument_count; i++)
        ((struct mirt_pointer *)frame->parameters.bytes)[program->bound_parameters[i]] =
            mirt_argument((int)i + 1);
}

struct mirt_frame *mirt_equip_frame(struct mirt_program *program, mi_pointer invocation)
{
    struct mirt_frame *frame;
    while (!(frame = mirt_own_frame(invocation.place)) || !reserve_storage(frame, program))
        if (!mi_raise_(MI_STACK_OVERFLOW))
            return NULL;
    mirt_begin(frame, program, invocation);
    if (!program->is_active)
        activate(frame);
    take_arguments(frame);
    return frame;
}

void mirt_take_branch_point(struct mirt_frame *frame)
{
    frame->handling.interrupted_at = frame->instruction;
    frame->handling.internal_handlers = 0;
    mirt_retire_newer(frame->invocation.place);
}

void mirt_run_internal_handler(unsigned instruction)
{
    struct mirt_frame *frame = frame_of(mi_invocation(0));
    if (!frame)
        return; /* the exception was that there is no memory for one */
    frame->handling.interrupted_at = frame->instruction;
    frame->handling.internal_handlers++;
    mirt_retire_newer(frame->invocation.place);
    mirt_run(frame, frame->program->parts, instruction);
}

void mirt_bind(struct mirt_frame *frame, unsigned index, struct mirt_list arguments,
               unsigned member)
{
    ((struct mirt_pointer *)frame->parameters.bytes)[index] =
        member < arguments.count ? address_of(arguments.members[member])
                                 : (struct mirt_pointer){MIRT_NO_POINTER};
}

/* A list's length is kept as how far it is below the most, so that it begins whole. */
unsigned mirt_list_length(const struct mirt_frame *frame, unsigned index, unsigned most)
{
    return most - ((const uint16_t *)frame->list_lengths.bytes)[index];
}

unsigned mirt_setallen(struct mirt_frame *frame, unsigned index, int64_t length, unsigned least,
                       unsigned most)
{
    if (length < least || length > most)
        return MI_ARGUMENT_LIST_MODIFICATION;
    ((uint16_t *)frame->list_lengths.bytes)[index] = (uint16_t)(most - length);
    return 0;
}

unsigned mirt_stpllen(struct mirt_frame *frame, int64_t *count)
{
    *count = frame->argument_count;
    return 0;
}
