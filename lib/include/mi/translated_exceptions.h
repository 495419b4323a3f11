/*
 * SIGEXCP, RETEXCPD and RTNEXCP, for <mi/translated.h>. The kernel carries each out; this only
 * converts its templates. They are part of what an exception costs, so they are compiled with the
 * program, where the places of their pointers are known.
 */
#ifndef MI_TRANSLATED_EXCEPTIONS_H
#define MI_TRANSLATED_EXCEPTIONS_H

#include <mi/translated_entry.h>

#define MIRT_ATTRIBUTES_SIZE 20
#define MIRT_RETURN_TARGET_SIZE 19

#define MIRT_FIELD(bytes, type, field) ((bytes) + __builtin_offsetof(struct type, field))

/* From EBCDIC to ASCII, and no more than a compare value can have. */
void mirt_read_compare_value(uint8_t *to, const uint8_t *from, size_t length);

REMI_INLINE void mirt_read_header(struct mi_exception_header *header, const uint8_t *from)
{
    uint16_t compare_length =
        (uint16_t)mirt_get_uint16(MIRT_FIELD(from, mi_exception_header, compare_length));
    header->size = (int32_t)mirt_get_int32(from);
    header->compare_length = (int16_t)compare_length;
    __builtin_memset(header->compare, 0, sizeof header->compare);
    __builtin_memcpy(header->id, MIRT_FIELD(from, mi_exception_header, id), sizeof header->id);
    if (compare_length)
        mirt_read_compare_value(header->compare, MIRT_FIELD(from, mi_exception_header, compare),
                                compare_length);
}

/* The kernel refuses a size that is out of range, and never looks further. */
REMI_INLINE unsigned mirt_read_exception(struct mi_exception_header **header,
                                         struct mirt_frame *frame, struct mirt_room *room,
                                         struct mirt_slot pointer)
{
    struct mirt_place data;
    MIRT_TRY(mirt_template_at(&data, pointer, MI_DATA_MIN));
    int64_t size = mirt_get_int32(data.at);
    *header = (void *)room->second;
    if (MIRT_SELDOM(size > MI_DATA_MIN) && size <= MI_DATA_MAX) {
        MIRT_TRY(mirt_template_at(&data, pointer, (uint32_t)size));
        if (!(*header = mirt_room_for(frame, room, data.length)))
            return MI_MACHINE_STORAGE;
        __builtin_memcpy(*header + 1, data.at + MI_DATA_MIN, data.length - MI_DATA_MIN);
    }
    mirt_read_header(*header, data.at);
    return 0;
}

REMI_INLINE unsigned mirt_read_attributes(struct mi_signal_attributes *attributes,
                                          const struct mirt_frame *frame, struct mirt_slot pointer)
{
    struct mirt_place from;
    MIRT_TRY(mirt_template_at(&from, pointer, MIRT_ATTRIBUTES_SIZE));
    const uint8_t *options = MIRT_FIELD(from.at, mi_signal_attributes, options);
    *attributes = (struct mi_signal_attributes){
        mirt_invocation_in(frame, pointer, from), options[0], options[1],
        (int16_t)mirt_get_int16(MIRT_FIELD(from.at, mi_signal_attributes, first_description))};
    return 0;
}

/* Its outcome is the condition, or 0 if a handler ran. */
#define MIRT_SIGEXCP(attributes_pointer, exception_pointer)                     \
    struct mirt_room room;                                                      \
    struct mi_signal_attributes attributes;                                     \
    struct mi_exception_header *header = NULL;                                  \
    MIRT_DO(mirt_read_attributes(&attributes, frame, attributes_pointer));      \
    if (!(attributes.options & MI_SIGNAL_RESIGNAL))                             \
        MIRT_DO(mirt_read_exception(&header, frame, &room, exception_pointer)); \
    long result = MIRT_TRAP(TRAP_SIGEXCP, "D"(&attributes), "S"(header));       \
    mirt_retire_newer(frame->invocation.place);                                 \
    if (MIRT_SELDOM(result == TRAP_RETRIED))                                    \
        goto again;                                                             \
    outcome = result == MI_IGNORED ? MIRT_LOW : result == MI_DEFERRED ? MIRT_EQUAL : 0

/*
 * The kernel's receivers have numbers low byte first, ASCII and its own pointers. So it fills an
 * *answer*, which is longer than the program's receiver, so that a field which only partly fits is
 * whole there. The run time then gives the program that, converted.
 */
#define MIRT_ANSWER_SLACK 128
#define MIRT_NOT_ANSWERED (-1)

struct mirt_answer {
    int32_t provided, available;
};

/* `most` is the most that can be available. */
REMI_INLINE unsigned mirt_open_receiver(struct mirt_place *receiver, struct mirt_answer **answer,
                                        struct mirt_frame *frame, struct mirt_room *room,
                                        struct mirt_slot pointer, size_t most)
{
    MIRT_TRY(mirt_template_at(receiver, pointer, MI_RECEIVER_MIN));
    int64_t provided = mirt_get_int32(receiver->at);
    if (MIRT_SELDOM(provided < MI_RECEIVER_MIN))
        return MI_LENGTH_INVALID;
    receiver->length = (uint32_t)MIRT_SHORTER(provided, most);

    /* A space that extends itself does so now, since the trap cannot be made twice. */
    if (MIRT_SELDOM(mirt_object_at(receiver->space)->grows))
        MIRT_TRY(mirt_template_at(receiver, pointer, receiver->length));

    size_t size = receiver->length + MIRT_ANSWER_SLACK;
    if (!(*answer = mirt_room_for(frame, room, size)))
        return MI_MACHINE_STORAGE;
    **answer = (struct mirt_answer){(int32_t)size, MIRT_NOT_ANSWERED};
    return 0;
}

#define MIRT_EXCEPTION_BYTES_MAX (MI_DATA_MAX + 2 * MI_DATA_MIN)

unsigned mirt_give_exception(const struct mirt_frame *frame, struct mirt_place receiver,
                             const struct mirt_answer *answer);

/* The kernel refuses the stand-in for an option of no length. */
REMI_INLINE uintptr_t mirt_option_in(struct mirt_place option)
{
    return option.length ? *option.at : UINT8_MAX;
}

#define MIRT_RETEXCPD(pointer, option)                                                            \
    struct mirt_room room;                                                                        \
    struct mirt_place receiver;                                                                   \
    struct mirt_answer *answer;                                                                   \
    MIRT_DO(                                                                                      \
        mirt_open_receiver(&receiver, &answer, frame, &room, pointer, MIRT_EXCEPTION_BYTES_MAX)); \
    if (MIRT_SELDOM(MIRT_TRAP(TRAP_RETEXCPD, "D"(answer), "S"(mirt_option_in(option))) ==         \
                    TRAP_RETRIED))                                                                \
        goto again;                                                                               \
    MIRT_DO(mirt_give_exception(frame, receiver, answer))

REMI_INLINE unsigned mirt_read_return_target(struct mi_return_target *target,
                                             const struct mirt_frame *frame,
                                             struct mirt_slot pointer)
{
    struct mirt_place from;
    MIRT_TRY(mirt_template_at(&from, pointer, MIRT_RETURN_TARGET_SIZE));
    __builtin_memcpy((uint8_t *)target + sizeof target->invocation,
                     from.at + sizeof target->invocation,
                     MIRT_RETURN_TARGET_SIZE - sizeof target->invocation);
    if (target->action & MI_RETURN_BY_OFFSET)
        target->offset = (int32_t)mirt_get_int32(from.at);
    else
        target->invocation = mirt_invocation_in(frame, pointer, from);
    return 0;
}

/* RTNEXCP comes back only after an unstack or a refusal. This is for one in an internal handler. */
void mirt_stay_after_return(struct mirt_frame *frame, const struct mi_return_target *target);

#define MIRT_RTNEXCP(pointer)                                       \
    struct mi_return_target target;                                 \
    MIRT_DO(mirt_read_return_target(&target, frame, pointer));      \
    long result = MIRT_TRAP(TRAP_RTNEXCP, "D"(&target));            \
    if (has_internal_handlers && frame->handling.internal_handlers) \
        mirt_stay_after_return(frame, &target);                     \
    if (MIRT_SELDOM(result == TRAP_RETRIED))                        \
    goto again

#endif
