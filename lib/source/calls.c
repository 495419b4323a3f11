/* The instructions that call, end and ask about invocations. */
#include "source/templates.h"

struct mi_arguments *mirt_make_arguments(struct mirt_buffer *buffer, struct mirt_list list,
                                         size_t more)
{
    size_t list_size = sizeof(struct mi_arguments) + list.count * sizeof(uintptr_t);
    if (!mirt_reserve(buffer, list_size + more + list.count * sizeof(struct argument)))
        return NULL;
    struct mi_arguments *arguments = buffer->bytes;
    struct argument *members =
        (void *)((char *)memset(arguments->values + list.count, 0, more) + more);
    arguments->count = list.count;
    for (unsigned i = 0; i < list.count; i++) {
        members[i] = (struct argument){ARGUMENT_MARK, address_of(list.members[i])};
        arguments->values[i] = (uintptr_t)&members[i];
    }
    return arguments;
}

/* `more` bytes of zeros follow the list. */
static unsigned prepare_call(struct mirt_trap *trap, long number, struct mirt_buffer *buffer,
                             struct mirt_place pointer, struct mirt_list list, size_t more)
{
    struct mirt_object *object;
    TRY(mirt_use_object(&object, pointer));
    if (!object->program)
        return MI_POINTER_OBJECT_TYPE_INVALID;
    if (list.count < object->program->least_arguments ||
        list.count > object->program->most_arguments)
        return MI_ARGUMENT_LIST_LENGTH;
    struct mi_arguments *arguments = buffer ? mirt_make_arguments(buffer, list, more) : NULL;
    if (!arguments)
        return MI_MACHINE_STORAGE;
    return fill_trap(trap, number, (uintptr_t)object->program->entry, (uintptr_t)arguments,
                     more ? (uintptr_t)(arguments->values + list.count) : 0);
}

static unsigned after_call(struct mirt_frame *frame, struct mirt_trap *trap)
{
    (void)trap;
    mirt_retire_newer(frame->invocation.place);
    return 0;
}

/*
 * Every entry of the kernel's return list is null, which goes on after the CALLX with the return
 * point as its result.
 */
unsigned mirt_callx(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place program,
                    struct mirt_list arguments, unsigned return_points)
{
    size_t more =
        return_points ? sizeof(struct mi_return_list) + return_points * sizeof(void *) : 0;
    TRY(prepare_call(trap, TRAP_CALLX, mirt_operand_buffer(frame), program, arguments, more));
    if (return_points) /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): `more` made it */
        ((struct mi_return_list *)trap->operands[2])->count = return_points;
    trap->finish = after_call;
    return 0;
}

unsigned mirt_xctl(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place program,
                   struct mirt_list arguments)
{
    return prepare_call(trap, TRAP_XCTL, mirt_operand_buffer(frame), program, arguments, 0);
}

unsigned mirt_setiexit(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place program,
                       struct mirt_list arguments)
{
    return prepare_call(trap, TRAP_SETIEXIT, &frame->exit, program, arguments, 0);
}

unsigned mirt_clriexit(struct mirt_frame *frame, struct mirt_trap *trap)
{
    (void)frame;
    return fill_trap(trap, TRAP_CLRIEXIT, 0, 0, 0);
}

unsigned mirt_rtx(struct mirt_frame *frame, struct mirt_trap *trap, int64_t point)
{
    (void)frame;
    return fill_trap(trap, TRAP_RTX, point == (int16_t)point ? (uintptr_t)point : (uintptr_t)-1, 0,
                     0);
}

/* A program may deactivate itself. Its static storage then lasts until its next call. */
unsigned mirt_deactpg(struct mirt_frame *frame, struct mirt_place pointer)
{
    struct mirt_object *object = &frame->program->self;
    if (pointer.at)
        TRY(mirt_use_object(&object, pointer));
    if (!object->program)
        return MI_POINTER_OBJECT_TYPE_INVALID;
    if (mi_invocation_count(object->program->entry) > (object->program == frame->program))
        return MI_ACTIVATION_IN_USE;
    object->program->is_active = false;
    return 0;
}

static unsigned write_in(struct mirt_place to, struct mirt_pointer pointer)
{
    return to.length < MIRT_POINTER_SIZE ? MI_SCALAR_INVALID : mirt_write_pointer(to, pointer);
}

/* Only this invocation can be chosen, and only its program asked for. */
unsigned mirt_matinve(struct mirt_frame *frame, struct mirt_place to, struct mirt_place selection,
                      struct mirt_place option)
{
    enum {
        ITS_PROGRAM = 1
    };
    for (size_t i = 0; i < selection.length; i++)
        if (selection.at[i])
            return MI_SCALAR_INVALID;
    if (!option.length || *option.at != ITS_PROGRAM)
        return MI_SCALAR_INVALID;
    return write_in(to, mirt_pointer_into(&frame->program->self, MIRT_SYSTEM_POINTER, 0));
}

/*
 * The selection has a count, and from byte 16 an entry of 16 bytes for each: the attribute, 4 bytes
 * of flags, and its offset and length in the receiver. The one attribute here is the pointer.
 */
unsigned mirt_matinvat(struct mirt_frame *frame, struct mirt_place receiver,
                       struct mirt_place invocation, struct mirt_place selection)
{
    enum {
        ENTRY_SIZE = 16,
        ITS_POINTER = 1
    };
    struct mirt_place entry, to;
    if (invocation.at)
        return MI_TEMPLATE_INVALID;
    TRY(mirt_based(&entry, selection, 0, ENTRY_SIZE));
    for (int64_t i = 1, count = mirt_get_int32(entry.at); i <= count; i++) {
        TRY(mirt_based(&entry, selection, i * ENTRY_SIZE, ENTRY_SIZE));
        if (mirt_get_int32(entry.at) != ITS_POINTER || mirt_get_int32(entry.at + 4))
            return MI_TEMPLATE_INVALID;
        TRY(mirt_based(&to, receiver, mirt_get_int32(entry.at + 8), mirt_get_int32(entry.at + 12)));
        TRY(write_in(to, from_kernel(frame->invocation)));
    }
    return 0;
}

#define NUMBER_FIELD(type, field, base, value)                     \
    answer_number(receiver, (base) + offsetof(struct type, field), \
                  sizeof((struct type *)0)->field, (uint64_t)(value))

static void answer_entry(struct receiver receiver, size_t at, const struct mi_stack_entry *entry)
{
    const struct mirt_frame *frame = frame_at((unsigned)entry->number);
    bool is_source = frame && (uint32_t)frame->invocation.value == entry->mark;
    answer_pointer(receiver, at + offsetof(struct mi_stack_entry, program),
                   from_kernel(entry->program));
    answer_pointer(receiver, at + offsetof(struct mi_stack_entry, suspend_point),
                   (struct mirt_pointer){MIRT_NO_POINTER});
    NUMBER_FIELD(mi_stack_entry, number, at, entry->number);
    NUMBER_FIELD(mi_stack_entry, mark, at, entry->mark);
    NUMBER_FIELD(mi_stack_entry, instruction, at,
                 is_source ? frame->instruction : entry->instruction);
    NUMBER_FIELD(mi_stack_entry, group_mark, at, entry->group_mark);
}

static unsigned after_matinvs(struct mirt_frame *frame, struct mirt_trap *trap)
{
    const struct mi_stack_header *header = (const void *)trap->answer;
    (void)frame;
    struct receiver receiver;
    TRY(close_receiver(&receiver, trap->receiver, trap->answer));
    if (!receiver.length)
        return 0;
    NUMBER_FIELD(mi_stack_header, count, 0, header->count);
    NUMBER_FIELD(mi_stack_header, mark_counter, 0, header->mark_counter);
    for (size_t at = sizeof *header; at < receiver.length; at += sizeof(struct mi_stack_entry))
        answer_entry(receiver, at, (const void *)((const char *)header + at));
    return 0;
}

unsigned mirt_matinvs(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                      struct mirt_place thread)
{
    if (thread.at)
        return MI_POINTER_OBJECT_TYPE_INVALID;
    TRY(open_receiver(frame, trap, receiver,
                      sizeof(struct mi_stack_header) +
                          frame->invocation.place * sizeof(struct mi_stack_entry)));
    fill_trap(trap, TRAP_MATINVS, (uintptr_t)trap->answer, 0, 0);
    trap->finish = after_matinvs;
    return 0;
}
