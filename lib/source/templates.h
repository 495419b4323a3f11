/*
 * What the instructions that trap have in common: the trap's operands, and its receiver.
 *
 * The kernel's receivers have numbers low byte first, ASCII and its own pointers. So it fills one
 * of the run time's, the *answer*, which is then copied to the program's and converted there, field
 * by field. This is inline because RETEXCPD is part of what most exceptions cost.
 */
#ifndef SOURCE_TEMPLATES_H
#define SOURCE_TEMPLATES_H

#include "source/source.h"

/* The answer is longer than the receiver, so that a field which only partly fits is whole there. */
#define ANSWER_SLACK 128
#define NOT_ANSWERED (-1)

/* How every receiver begins. */
struct receiver_sizes {
    int32_t provided, available;
};

static inline unsigned fill_trap(struct mirt_trap *trap, long number, uintptr_t a, uintptr_t b,
                                 uintptr_t c)
{
    trap->number = number;
    trap->operands[0] = a;
    trap->operands[1] = b;
    trap->operands[2] = c;
    trap->finish = NULL;
    return 0;
}

/* MI's form of one of the kernel's pointers. */
static inline struct mirt_pointer from_kernel(mi_pointer pointer)
{
    if (__builtin_expect(pointer.kind == MI_POINTER_INVOCATION, true))
        return (struct mirt_pointer){MIRT_INVOCATION_POINTER, .object = pointer.place,
                                     .mark = pointer.value};
    const struct mirt_program *program =
        pointer.kind == MI_POINTER_PROGRAM ? mirt_program_with((mi_program)pointer.value) : NULL;
    return program ? mirt_pointer_into(&program->self, MIRT_SYSTEM_POINTER, 0)
                   : (struct mirt_pointer){MIRT_NO_POINTER};
}

/* `most` is the most that can be available. */
static inline unsigned open_receiver(struct mirt_frame *frame, struct mirt_trap *trap,
                                     struct mirt_place operand, size_t most)
{
    struct mirt_slot pointer;
    struct mirt_place receiver;
    TRY(mirt_find_slot(&pointer, operand));
    TRY(mirt_template_at(&receiver, pointer, MI_RECEIVER_MIN));
    int64_t provided = mirt_get_int32(receiver.at);
    if (MIRT_SELDOM(provided < MI_RECEIVER_MIN))
        return MI_LENGTH_INVALID;
    receiver.length = (uint32_t)smaller((size_t)provided, most);

    /* A space that extends itself does so now, since the trap cannot be made twice. */
    if (MIRT_SELDOM(mirt_object_at(receiver.space)->grows))
        TRY(mirt_template_at(&receiver, pointer, receiver.length));

    size_t size = receiver.length + ANSWER_SLACK;
    struct receiver_sizes *answer = mirt_room_for(frame, &trap->room, size);
    if (!answer)
        return MI_MACHINE_STORAGE;
    *answer = (struct receiver_sizes){(int32_t)size, NOT_ANSWERED};
    trap->receiver = receiver;
    trap->answer = answer;
    return 0;
}

/* The part of a field that the receiver has room for. */
static inline struct mirt_place field_of(struct mirt_place receiver, size_t offset, size_t size)
{
    offset = smaller(offset, receiver.length);
    return part_of(receiver, offset, smaller(size, receiver.length - offset));
}

/* These three change a field of a closed receiver, as far as that reaches. */

static inline void answer_number(struct mirt_place receiver, size_t offset, size_t size,
                                 uint64_t value)
{
    uint64_t high_byte_first = __builtin_bswap64(value << (64 - 8 * size));
    if (__builtin_expect(offset + size <= receiver.length, true)) {
        memcpy(receiver.at + offset, &high_byte_first, size);
        return;
    }
    for (; offset < receiver.length; high_byte_first >>= 8)
        receiver.at[offset++] = (uint8_t)high_byte_first;
}

static inline void answer_text(struct mirt_place receiver, size_t offset, size_t length)
{
    for (size_t i = offset; i < offset + length && i < receiver.length; i++)
        receiver.at[i] = mi_to_ebcdic(receiver.at[i]);
}

static inline void answer_pointer(struct mirt_place receiver, size_t offset,
                                  struct mirt_pointer pointer)
{
    if (__builtin_expect(offset + sizeof pointer <= receiver.length, true)) {
        uint8_t *tags = mirt_object_at(receiver.space)->tags;
        mirt_put_pointer(receiver.at, tags + offset_of(receiver) / MIRT_POINTER_SIZE, offset,
                         pointer);
        return;
    }
    while (offset < receiver.length)
        receiver.at[offset++] = 0;
}

/* Copies what fits, and leaves that as the receiver's length: 0 if the trap had been refused. */
static inline unsigned close_receiver(struct mirt_place *receiver, const struct mirt_trap *trap)
{
    const uint8_t *answer = trap->answer;
    int32_t available = ((const struct receiver_sizes *)trap->answer)->available;
    *receiver = trap->receiver;
    if (MIRT_SELDOM(available == NOT_ANSWERED)) {
        receiver->length = 0;
        return 0;
    }
    size_t end = available < MI_RECEIVER_MIN ? MI_RECEIVER_MIN
                                             : smaller(receiver->length, (size_t)available);
    const struct mirt_object *space = mirt_object_at(receiver->space);
    size_t start = offset_of(*receiver);
    if (MIRT_SELDOM(start + end > space->size))
        return MI_SPACE_ADDRESSING;
    receiver->length = (uint32_t)end;

    /* In steps of a pointer's size, each with its tag. The last step overlaps the one before. */
    uint8_t *to = receiver->at, *tag = space->tags + start / MIRT_POINTER_SIZE;
    int64_t provided = mirt_get_int32(to);
    if (MIRT_SELDOM(end < MIRT_POINTER_SIZE)) {
        memcpy(to, answer, end);
    } else {
        size_t last = end - MIRT_POINTER_SIZE;
        for (size_t at = 0; at < last; at += MIRT_POINTER_SIZE) {
            memcpy(to + at, answer + at, MIRT_POINTER_SIZE);
            *tag++ = MIRT_NO_POINTER;
        }
        memcpy(to + last, answer + last, MIRT_POINTER_SIZE);
    }
    *tag = MIRT_NO_POINTER;
    mirt_put_int32(to, provided);
    mirt_put_int32(to + offsetof(struct receiver_sizes, available), available);
    return 0;
}

#endif
