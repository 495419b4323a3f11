/*
 * The exception instructions. The kernel carries each out; this only converts its templates.
 * Compare values go between EBCDIC and ASCII, and specific data goes through as it is.
 * SIGEXCP, RETEXCPD and RTNEXCP themselves are in <mi/translated_exceptions.h>.
 */
#include "source/templates.h"

#include <remi/image.h>

#define FLAGS_TEMPLATE_SIZE 10

/* From the linker script. */
extern const uint8_t __remi_text_end[];

void mirt_read_compare_value(uint8_t *to, const uint8_t *from, size_t length)
{
    for (size_t i = 0; i < smaller(length, MI_COMPARE_MAX); i++)
        to[i] = mi_from_ebcdic(from[i]);
}

/* The last handler's C frames are given up when it is unstacked, so that can go on for ever. */
void mirt_stay_after_return(struct mirt_frame *frame, const struct mi_return_target *target)
{
    bool has_unstacked =
        (target->action & ~(MI_RETURN_RESUME | MI_RETURN_BY_OFFSET)) == MI_RETURN_UNSTACK &&
        !target->reserved && !target->reserved_too;
    if (has_unstacked && --frame->handling.internal_handlers == 0)
        __builtin_longjmp(frame->main_line, 1);
}

/* 0 unless an MI instruction made a trap there. The address may be anything at all. */
static unsigned instruction_at(uintptr_t address)
{
    bool is_code =
        address >= REMI_IMAGE_START && address <= (uintptr_t)__remi_text_end - MI_SITE_SIZE;
    return is_code ? mi_site_instruction((const uint8_t *)address) : 0;
}

/* The kernel gives a distance in bytes, which stays for a C program. */
static void answer_instructions(const struct mirt_frame *frame, struct receiver receiver, size_t at,
                                const struct mi_exception_trailer *trailer)
{
    unsigned number = instruction_at(trailer->pc);
    unsigned source = number ? number : trailer->source_instruction, target = number;
    if (!number || trailer->source.value != trailer->target.value) {
        const struct mirt_frame *its = frame_of(trailer->target);
        target = !its           ? trailer->target_instruction
                 : its == frame ? its->handling.interrupted_at
                                : its->instruction;
    }
    answer_number(receiver, at + offsetof(struct mi_exception_trailer, source_instruction),
                  2 * sizeof(uint16_t), source << 16 | target);
}

static void answer_exception(const struct mirt_frame *frame, struct receiver receiver,
                             const struct mi_exception_header *header)
{
    answer_number(receiver, offsetof(struct mi_exception_header, compare_length),
                  sizeof header->compare_length, (uint64_t)header->compare_length);
    answer_text(receiver, offsetof(struct mi_exception_header, compare),
                (size_t)header->compare_length);

    size_t at = (uint32_t)header->available - MI_TRAILER_SIZE;
    const struct mi_exception_trailer *trailer = (const void *)((const char *)header + at);
    if (at < receiver.length) {
        answer_pointer(receiver, at + offsetof(struct mi_exception_trailer, source),
                       invocation_from(trailer->source));
        answer_pointer(receiver, at + offsetof(struct mi_exception_trailer, target),
                       invocation_from(trailer->target));
        answer_instructions(frame, receiver, at, trailer);
    }
}

__attribute__((noinline)) static unsigned give_what_fits(const struct mirt_frame *frame,
                                                         struct mirt_place place,
                                                         const struct mirt_answer *answer)
{
    struct receiver receiver;
    TRY(close_receiver(&receiver, place, answer));
    if (receiver.length > MI_RECEIVER_MIN)
        answer_exception(frame, receiver, (const void *)answer);
    return 0;
}

/* Most receivers have room for the whole exception, and then no field has to be cut short. */
__attribute__((flatten)) unsigned mirt_give_exception(const struct mirt_frame *frame,
                                                      struct mirt_place place,
                                                      const struct mirt_answer *answer)
{
    size_t size = (uint32_t)answer->available;
    if (MIRT_SELDOM(size < MI_DATA_MIN + MI_TRAILER_SIZE || size > place.length ||
                    offset_of(place) + size > mirt_object_at(place.space)->size))
        return give_what_fits(frame, place, answer);

    struct receiver whole = {place.at, tags_of(place), SIZE_MAX};
    size_t trailer = size - MI_TRAILER_SIZE;
    answer_number(whole, offsetof(struct mirt_answer, available), sizeof answer->available, size);
    answer_bytes(whole, answer, sizeof *answer, MI_DATA_MIN - sizeof *answer);
    for (size_t at = MI_DATA_MIN; at < trailer; at += MIRT_POINTER_SIZE)
        answer_bytes(whole, answer, at, MIRT_POINTER_SIZE);
    size_t rest = offsetof(struct mi_exception_trailer, source_instruction);
    answer_bytes(whole, answer, trailer + rest, MI_TRAILER_SIZE - rest);
    answer_exception(frame, whole, (const void *)answer);
    return 0;
}

/* No handler took over, so nothing has noted where this invocation was when a callee raised it. */
static unsigned after_testexcp(struct mirt_frame *frame, struct mirt_trap *trap)
{
    unsigned interrupted_at = frame->handling.interrupted_at;
    frame->handling.interrupted_at = 0;
    unsigned outcome = mirt_give_exception(frame, trap->receiver, trap->answer);
    frame->handling.interrupted_at = interrupted_at;
    return outcome ? outcome : trap->result ? MIRT_EQUAL : 0;
}

unsigned mirt_testexcp(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                       unsigned description)
{
    TRY(open_receiver(frame, trap, receiver, MIRT_EXCEPTION_BYTES_MAX));
    fill_trap(trap, TRAP_TESTEXCP, (uintptr_t)trap->answer, description, 0);
    trap->finish = after_testexcp;
    return 0;
}

/* In place of a pointer to a template, it takes the two bytes of flags themselves. */
unsigned mirt_modexcpd(struct mirt_frame *frame, struct mirt_trap *trap, unsigned description,
                       struct mirt_place template, struct mirt_place option)
{
    struct mi_description_flags *flags = (void *)trap->room.second;
    struct mi_description_compare *compare = (void *)trap->room.second;
    struct mirt_place from;
    (void)frame;
    fill_trap(trap, TRAP_MODEXCPD, description, (uintptr_t)trap->room.second,
              mirt_option_in(option));
    if (template.length != MIRT_POINTER_SIZE) {
        if (template.length < sizeof flags->flags || mirt_option_in(option) != MI_DESCRIPTION_FLAGS)
            return MI_SCALAR_INVALID;
        *flags =
            (struct mi_description_flags){FLAGS_TEMPLATE_SIZE, 0, {template.at[0], template.at[1]}};
        return 0;
    }
    TRY(mirt_based(&from, template, 0, FLAGS_TEMPLATE_SIZE));
    const uint8_t *field = from.at + offsetof(struct mi_description_flags, flags);
    *flags =
        (struct mi_description_flags){(int32_t)mirt_get_int32(from.at), 0, {field[0], field[1]}};
    if (mirt_option_in(option) != MI_DESCRIPTION_COMPARE)
        return 0;
    compare->compare_length = (int16_t)mirt_get_int16(field);
    TRY(mirt_based(&from, template, FLAGS_TEMPLATE_SIZE,
                   (int64_t)smaller((uint16_t)compare->compare_length, MI_COMPARE_MAX)));
    mirt_read_compare_value(compare->compare, from.at, from.length);
    return 0;
}

#define NUMBER_FIELD(record, field, value)                                                 \
    answer_number(receiver, offsetof(__typeof__(*(record)), field), sizeof(record)->field, \
                  (uint64_t)(value))
#define POINTER_FIELD(record, field) \
    answer_pointer(receiver, offsetof(__typeof__(*(record)), field), from_kernel((record)->field))

static unsigned after_matexcpd(struct mirt_frame *frame, struct mirt_trap *trap)
{
    const struct mi_description_attributes *all = (const void *)trap->answer;
    const struct mi_description_compare *compare = (const void *)trap->answer;
    struct receiver receiver;
    TRY(close_receiver(&receiver, trap->receiver, trap->answer));
    if (receiver.length && trap->operands[2] == MI_DESCRIPTION_COMPARE) {
        NUMBER_FIELD(compare, compare_length, compare->compare_length);
        answer_text(receiver, offsetof(struct mi_description_compare, compare),
                    (size_t)compare->compare_length);
    } else if (receiver.length && trap->operands[2] == MI_DESCRIPTION_ALL) {
        NUMBER_FIELD(all, handler_instruction,
                     frame->program->handler_instructions[trap->operands[1] - 1]);
        NUMBER_FIELD(all, compare_length, all->compare_length);
        answer_text(receiver, offsetof(struct mi_description_attributes, compare),
                    (size_t)all->compare_length);
        NUMBER_FIELD(all, id_count, all->id_count);
        POINTER_FIELD(all, handler);
        POINTER_FIELD(all, user_data);
    }
    return 0;
}

unsigned mirt_matexcpd(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                       unsigned description, struct mirt_place option)
{
    TRY(open_receiver(frame, trap, receiver, sizeof(struct mi_description_attributes)));
    fill_trap(trap, TRAP_MATEXCPD, (uintptr_t)trap->answer, description, mirt_option_in(option));
    trap->finish = after_matexcpd;
    return 0;
}

static unsigned after_snsexcpd(struct mirt_frame *frame, struct mirt_trap *trap)
{
    const struct mi_sensed_description *sensed = (const void *)trap->answer;
    (void)frame;
    struct receiver receiver;
    TRY(close_receiver(&receiver, trap->receiver, trap->answer));
    if (receiver.length > MI_RECEIVER_MIN) {
        NUMBER_FIELD(sensed, number, sensed->number);
        POINTER_FIELD(sensed, handler);
        POINTER_FIELD(sensed, user_data);
    }
    return 0;
}

/* The receiver is small, and leaves the end of the trap's room for the exception. */
unsigned mirt_snsexcpd(struct mirt_frame *frame, struct mirt_trap *trap, struct mirt_place receiver,
                       struct mirt_place target, struct mirt_place exception)
{
    struct mi_sense_target *converted = (void *)trap->room.first;
    struct mi_exception_header *header =
        (void *)(trap->room.second + sizeof trap->room.second - sizeof *header);
    struct mirt_place from;
    TRY(open_receiver(frame, trap, receiver, sizeof(struct mi_sensed_description)));
    struct mirt_slot base;
    TRY(mirt_find_slot(&base, target));
    TRY(mirt_template_at(&from, base, MIRT_ATTRIBUTES_SIZE));
    memcpy(converted, from.at, from.length);
    converted->first_description =
        (int16_t)mirt_get_int16(from.at + offsetof(struct mi_sense_target, first_description));
    if (converted->flags[0] & MI_SENSE_BY_OFFSET)
        converted->offset = (int32_t)mirt_get_int32(from.at);
    else
        converted->invocation = mirt_invocation_in(frame, base, from);
    TRY(mirt_template(&from, exception, offsetof(struct mi_exception_header, key)));
    mirt_read_header(header, from.at);
    fill_trap(trap, TRAP_SNSEXCPD, (uintptr_t)trap->answer, (uintptr_t)converted,
              (uintptr_t)header);
    trap->finish = after_snsexcpd;
    return 0;
}
