/* What the files of the run time for MI source programs share. Start at <mi/translated.h>. */
#ifndef SOURCE_SOURCE_H
#define SOURCE_SOURCE_H

#include <mi.h>
#include <mi/translated_instructions.h>
#include <remi/ebcdic.h>
#include <string.h>

#define SPACE_BYTES_MAX 16776704
#define DIGITS_MAX 63

#define TRY MIRT_TRY

/* For C code that does an instruction's work. True if that is to be done again. */
static inline bool must_repeat(unsigned outcome)
{
    return outcome == MIRT_GREW || mi_raise_(outcome);
}

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline unsigned group_of(int sign)
{
    return sign > 0 ? MIRT_HIGH : sign < 0 ? MIRT_LOW : MIRT_EQUAL;
}

static inline uint64_t get_big_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    while (size--)
        value = value << 8 | *bytes++;
    return value;
}

static inline void put_big_endian(uint8_t *bytes, size_t size, uint64_t value)
{
    for (; size--; value >>= 8)
        bytes[size] = (uint8_t)value;
}

static inline bool is_decimal(struct mirt_type type)
{
    return type.kind == MIRT_PACKED || type.kind == MIRT_ZONED;
}

static inline unsigned digits_of(struct mirt_type type)
{
    return type.size & 0xFF;
}

static inline unsigned scale_of(struct mirt_type type)
{
    return is_decimal(type) ? type.size >> 8 : 0;
}

/* Pointers and spaces (storage.c). */

enum object_type {
    TYPE_PROGRAM = 0x02,
    TYPE_CONTEXT = 0x04,
    TYPE_SPACE = 0x19,
};

static inline size_t offset_of(struct mirt_place place)
{
    return (size_t)(place.at - mirt_object_at(place.space)->bytes);
}

/* From that of its first byte. */
static inline uint8_t *tags_of(struct mirt_place place)
{
    return mirt_object_at(place.space)->tags + offset_of(place) / MIRT_POINTER_SIZE;
}

static inline struct mirt_pointer address_of(struct mirt_place place)
{
    return mirt_pointer_into(mirt_object_at(place.space), MIRT_SPACE_POINTER, offset_of(place));
}

static inline struct mirt_place part_of(struct mirt_place place, size_t offset, size_t length)
{
    return (struct mirt_place){place.at + offset, (uint32_t)length, place.space};
}

/* Where there is no pointer, its kind says so. */
static inline struct mirt_pointer pointer_in(struct mirt_slot slot)
{
    return slot.tag ? *slot.pointer : (struct mirt_pointer){MIRT_NO_POINTER};
}

static inline unsigned mirt_read_pointer(struct mirt_pointer *pointer, struct mirt_place place)
{
    struct mirt_slot slot;
    unsigned outcome = mirt_find_slot(&slot, place);
    *pointer = pointer_in(slot);
    return outcome;
}

/* This insists on the kind, and on what it points to being there still. */
static inline unsigned mirt_check_pointer(struct mirt_pointer pointer, enum mirt_pointer_kind kind)
{
    if (MIRT_SELDOM(pointer.kind != kind))
        return pointer.kind == MIRT_NO_POINTER ? MI_POINTER_DOES_NOT_EXIST
                                               : MI_POINTER_TYPE_INVALID;
    if (MIRT_SELDOM(mirt_object_at(pointer.object)->generation != pointer.generation))
        return MI_OBJECT_DESTROYED;
    return 0;
}

static inline unsigned mirt_use_pointer(struct mirt_pointer *pointer, struct mirt_place place,
                                        enum mirt_pointer_kind kind)
{
    TRY(mirt_read_pointer(pointer, place));
    return mirt_check_pointer(*pointer, kind);
}

unsigned mirt_write_pointer(struct mirt_place place, struct mirt_pointer pointer);
unsigned mirt_follow(struct mirt_place *place, struct mirt_pointer pointer, int64_t offset,
                     int64_t length);

/* To a whole number of pages, which get its fill. False without memory. */
bool mirt_grow(struct mirt_object *space, size_t needed);

static inline unsigned mirt_template(struct mirt_place *place, struct mirt_place pointer,
                                     uint32_t length)
{
    struct mirt_slot base;
    TRY(mirt_find_slot(&base, pointer));
    return mirt_template_at(place, base, length);
}

void mirt_write_bytes(struct mirt_place to, const void *from);

/* The size of a scalar of this type in bytes, or 0 if there is no such type. */
size_t mirt_size_of(struct mirt_type type);

/* These keep what is there, and are false without memory. A space's new bytes are zeros. */
bool mirt_reserve(struct mirt_buffer *buffer, size_t size);
bool mirt_resize(struct mirt_object *space, size_t size);

/* Objects that have names (objects.c). */

struct mirt_name mirt_make_name(uint8_t type, uint8_t subtype, const char *text);
struct mirt_object *mirt_find_object(const struct mirt_name *name);
void mirt_add_program(struct mirt_program *program);
struct mirt_program *mirt_program_with(mi_program entry);
struct mirt_object *mirt_create_space(const struct mirt_name *name, size_t size, uint8_t fill);
void mirt_destroy_space(struct mirt_object *space);

/* What a system pointer points to. One that has only a name so far is resolved, and stays so. */
unsigned mirt_use_object(struct mirt_object **object, struct mirt_place pointer);

/*
 * What the system's own programs are made of (system_calls.c). A parameter is a space pointer to
 * its data.
 */
unsigned mirt_system_parameter(struct mirt_place *place, int number, int64_t length);

/* Runs one, with the error code in the parameter of that number, if it is there. */
struct system_failure {
    unsigned exception;
    const char *message_id; /* such as CPF9801 */
};
void mirt_run_system_program(struct system_failure (*body)(void), int error_code_number);

#define SUCCESS ((struct system_failure){0, NULL})
#define FAILURE(id) ((struct system_failure){0, id})
#define TRY_SYSTEM(expression)                                \
    do {                                                      \
        unsigned exception_ = (expression);                   \
        if (exception_)                                       \
            return (struct system_failure){exception_, NULL}; \
    } while (0)

/* To the invocation at that offset. False if the ID does not end with four hex digits. */
bool mirt_send_escape(const char *id, int offset, struct mirt_place data);

/* A line of standard output, without the blanks at its end (messages.c). */
void mirt_print_text(struct mirt_place text);

/* It leaves its name free for the linker, so that a user's program may have the same. */
#define SYSTEM_PROGRAM(name, least, most)                                                 \
    static void name(void);                                                               \
    extern const struct mi_program_record mi_record_##name __asm__("mirt_record_" #name); \
    struct mirt_program mirt_##name = {#name, name, .least_arguments = (least),           \
                                       .most_arguments = (most)};                         \
    MI_PROGRAM(name, MI_ON(MI_ANY, MI_RESIGNAL))

extern struct mirt_program mirt_QMHSNDPM, mirt_QMHSNDM, mirt_QUSCRTUS, mirt_QUSPTRUS, mirt_QUSDLTUS;

/* Invocations (frames.c, entry.c and calls.c). */

/* What CALLX passes for each argument is the address of one of these. */
#define ARGUMENT_MARK 0x544E454D55475241
struct argument {
    uint64_t mark;
    struct mirt_pointer address;
};

/*
 * Where a trap's large operands go, or null without memory. Each internal handler has a buffer of
 * its own, since the trap that it interrupted may yet be resumed.
 */
struct mirt_buffer *mirt_operand_buffer(struct mirt_frame *frame);

/* For the running invocation, whose depth this is. Null without memory. */
struct mirt_frame *mirt_own_frame(unsigned depth);

/* That of the MI source program that ran at this depth last, unless it is retired; or null. */
static inline struct mirt_frame *frame_at(unsigned depth)
{
    struct mirt_frame *frame = mirt_last_frame(depth);
    return frame && frame->program ? frame : NULL;
}

/* That of a live invocation of an MI source program on this thread, or null. */
static inline struct mirt_frame *frame_of(mi_pointer invocation)
{
    struct mirt_frame *frame = frame_at(invocation.place);
    return frame && frame->invocation.value == invocation.value ? frame : NULL;
}

/* Of the running invocation. It is of the kind MIRT_NO_POINTER if there is no such argument. */
struct mirt_pointer mirt_argument(int number);

/* The kernel's form of a list, in `buffer`. Null without memory. */
struct mi_arguments *mirt_make_arguments(struct mirt_buffer *buffer, struct mirt_list list,
                                         size_t more);

/* Magnitudes (magnitude.c). They ignore the sign, and only the first minds the scale. */

/* Drops digits without rounding. */
void mirt_rescale(struct mirt_number *number, unsigned scale);
void mirt_multiply_small(struct mirt_number *number, uint32_t factor, uint32_t addend);
uint32_t mirt_divide_small(struct mirt_number *number, uint32_t divisor);
int mirt_compare_magnitudes(const struct mirt_number *a, const struct mirt_number *b);
void mirt_add_magnitudes(struct mirt_number *a, const struct mirt_number *b);
void mirt_subtract_magnitudes(struct mirt_number *a, const struct mirt_number *larger,
                              const struct mirt_number *less);
void mirt_multiply_magnitudes(struct mirt_number *a, const struct mirt_number *b);
void mirt_divide_magnitudes(struct mirt_number *a, const struct mirt_number *b);
unsigned mirt_digit(const struct mirt_number *number, unsigned place);
unsigned mirt_digit_count(const struct mirt_number *number);

/* Conversions (conversion.c). */

void mirt_round(struct mirt_number *number, unsigned scale, bool rounds);
double mirt_as_double(const struct mirt_number *number);

#endif
