/*
 * What the instructions that trap have in common: the trap's operands, and its receiver.
 *
 * The kernel's answer (see mirt_open_receiver) is copied to the program's receiver, and converted
 * there, field by field. This is inline because RETEXCPD is part of what most exceptions cost.
 */
#ifndef SOURCE_TEMPLATES_H
#define SOURCE_TEMPLATES_H

#include "source/source.h"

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

/* MI's form of the kernel's pointer to an invocation. Any other kind gives none. */
static inline struct mirt_pointer invocation_from(mi_pointer pointer)
{
    if (MIRT_SELDOM(pointer.kind != MI_POINTER_INVOCATION))
        return (struct mirt_pointer){MIRT_NO_POINTER};
    return (struct mirt_pointer){
        MIRT_INVOCATION_POINTER, 0, 0, pointer.place, {.mark = pointer.value}};
}

/* The same for any of the kernel's pointers. */
static inline struct mirt_pointer from_kernel(mi_pointer pointer)
{
    const struct mirt_program *program =
        pointer.kind == MI_POINTER_PROGRAM ? mirt_program_with((mi_program)pointer.value) : NULL;
    return program ? mirt_pointer_into(&program->self, MIRT_SYSTEM_POINTER, 0)
                   : invocation_from(pointer);
}

/* `most` is the most that can be available. */
static inline unsigned open_receiver(struct mirt_frame *frame, struct mirt_trap *trap,
                                     struct mirt_place operand, size_t most)
{
    struct mirt_slot pointer;
    TRY(mirt_find_slot(&pointer, operand));
    return mirt_open_receiver(&trap->receiver, &trap->answer, frame, &trap->room, pointer, most);
}

/* A receiver that has had its answer. `length` is how much of that it has. */
struct receiver {
    uint8_t *at, *tags;
    size_t length;
};

/* Copies part of the answer as it is, from a multiple of 16 or from just after the sizes. */
static inline void answer_bytes(struct receiver receiver, const struct mirt_answer *answer,
                                size_t offset, size_t length)
{
    memcpy(receiver.at + offset, (const uint8_t *)answer + offset, length);
    memset(receiver.tags + offset / MIRT_POINTER_SIZE, MIRT_NO_POINTER, MIRT_TAG_COUNT(length));
}

/* These three change a field, as far as the receiver reaches. */

static inline void answer_number(struct receiver receiver, size_t offset, size_t size,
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

static inline void answer_text(struct receiver receiver, size_t offset, size_t length)
{
    for (size_t i = offset, end = smaller(offset + length, receiver.length); i < end; i++)
        receiver.at[i] = mi_to_ebcdic(receiver.at[i]);
}

static inline void answer_pointer(struct receiver receiver, size_t offset,
                                  struct mirt_pointer pointer)
{
    if (__builtin_expect(offset + sizeof pointer <= receiver.length, true)) {
        mirt_put_pointer(receiver.at, receiver.tags, offset, pointer);
        return;
    }
    while (offset < receiver.length)
        receiver.at[offset++] = 0;
}

/* Copies what fits. That is nothing if the trap was refused, and its exception then resumed. */
static inline unsigned close_receiver(struct receiver *receiver, struct mirt_place place,
                                      const struct mirt_answer *answer)
{
    *receiver = (struct receiver){place.at, tags_of(place), 0};
    if (MIRT_SELDOM(answer->available == MIRT_NOT_ANSWERED))
        return 0;
    size_t end = smaller(place.length, (size_t)answer->available);
    if (end < MI_RECEIVER_MIN)
        end = MI_RECEIVER_MIN;
    if (MIRT_SELDOM(offset_of(place) + end > mirt_object_at(place.space)->size))
        return MI_SPACE_ADDRESSING;
    receiver->length = end;
    answer_number(*receiver, offsetof(struct mirt_answer, available), sizeof answer->available,
                  (uint64_t)answer->available);
    memcpy(place.at + sizeof *answer, answer + 1, end - sizeof *answer);
    memset(receiver->tags, MIRT_NO_POINTER, MIRT_TAG_COUNT(end));
    return 0;
}

#endif
