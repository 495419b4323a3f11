/*
 * What the C that `remi translate` writes is made of, and the run time (mirt) that it calls. It is
 * for that C alone, and changes with the translator. A C program wants <mi/source.h> instead.
 *
 * A function here that can fail returns an *outcome*: an exception's ID, or else 0 or the bit of a
 * group of conditions. It never raises the exception itself. The instruction does, so that the
 * exception's address is on the instruction's own line, and a retry can run all of it again.
 */
#ifndef MI_TRANSLATED_H
#define MI_TRANSLATED_H

#include <mi/calls.h>
#include <mi/programs.h>
#include <mi/translated_sites.h>
#include <stdbool.h>

#define MIRT_SELDOM(condition) __builtin_expect(!!(condition), 0)

/* Storage. */

#define MIRT_POINTER_SIZE 16
#define MIRT_TAG_COUNT(size) (((size_t)(size) + MIRT_POINTER_SIZE - 1) / MIRT_POINTER_SIZE)
#define MIRT_NAME_SIZE 30

/* How a system pointer names what it points to, until its first use. A subtype of 0 is any. */
struct mirt_name {
    uint8_t type, subtype;
    uint8_t text[MIRT_NAME_SIZE] MI_NO_ZERO_BYTE; /* EBCDIC, padded with blanks */
};

/*
 * Anything that a pointer can point to or into. It has a tag for each 16 bytes, which is the kind
 * of pointer that they hold, or 0. It is never freed, but its generation changes when it is
 * destroyed.
 */
struct mirt_object {
    uint8_t *bytes, *tags;
    uint32_t size, generation;
    struct mirt_name name;
    struct mirt_program *program; /* if it is one */
    struct mirt_frame *owner;     /* if it is automatic storage */
    struct mirt_object *next;
    size_t room; /* how many bytes it has memory for */
    bool grows;  /* when it is used past its end */
    uint8_t fill;
};

/* An operand's bytes. The image and the heap lie below 4 GiB, so this fits in two registers. */
struct mirt_place {
    uint8_t *at; /* null for an operand that is left out */
    uint32_t length;
    uint32_t space; /* the address of its struct mirt_object, or 0 for a constant */
};

struct mirt_array {
    struct mirt_place first;
    uint32_t count, stride;
};

struct mirt_list {
    const struct mirt_place *members;
    unsigned count;
};

/* A scalar's type, as in the first three of MI's seven bytes of attributes. */
enum mirt_kind {
    MIRT_SIGNED = 0x00,
    MIRT_FLOAT = 0x01,
    MIRT_ZONED = 0x02,
    MIRT_PACKED = 0x03,
    MIRT_CHARACTER = 0x04,
    MIRT_UNSIGNED = 0x0A,
};

struct mirt_type {
    uint8_t kind;
    uint16_t size; /* in bytes; but for a decimal, its scale times 256 and its digits */
};

#define MIRT_TYPE(kind, size) ((struct mirt_type){MIRT_##kind, size})
#define MIRT_DECIMAL(kind, digits, scale) MIRT_TYPE(kind, (scale) << 8 | (digits))

#define MIRT_IN(space, bytes, offset, length) \
    ((struct mirt_place){(bytes) + (offset), (uint32_t)(length), (uint32_t)(uintptr_t)(space)})
#define MIRT_STATIC(offset, length) MIRT_IN(&program.statics, statics, offset, length)
#define MIRT_AUTOMATIC(offset, length) MIRT_IN(&frame->automatic, automatics, offset, length)
#define MIRT_CONSTANT(text, offset, length) MIRT_IN(0, (uint8_t *)(text), offset, length)
#define MIRT_NULL ((struct mirt_place){0})

/* Programs and invocations. */

/*
 * A compiler is slow on one huge function, so each run of this many instructions is a function of
 * its own. It starts at an instruction, and returns the one to go on at in another, or 0 to end.
 */
#define MIRT_PART_SIZE 128
typedef unsigned mirt_part(struct mirt_frame *frame, unsigned instruction);

struct mirt_program {
    const char *name;
    mi_program entry;
    uint8_t least_arguments, most_arguments;
    const uint16_t *bound_parameters; /* which parameter each argument is */
    uint16_t parameter_count, list_count;
    uint32_t automatic_size;
    const struct mirt_initial *static_values;
    const uint16_t *handler_instructions; /* for each description */
    mirt_part *const *parts;
    struct mirt_object statics;

    struct mirt_object self;
    bool is_active; /* its static storage has been set up */
};

/* Lets system pointers find it by name. */
void mirt_register(struct mirt_program *program);

struct mirt_buffer {
    void *bytes;
    size_t room;
};

/*
 * What an invocation has. A thread keeps one for each depth, on the heap, and uses it again for the
 * next invocation there, so one that is cancelled leaves nothing to tidy until the thread ends.
 */
struct mirt_frame {
    struct mirt_program *program;
    struct mirt_object automatic, extension; /* MODASA adds to the second */
    mi_pointer invocation;
    unsigned instruction; /* the last that made a trap */
    unsigned argument_count;
    struct mirt_handling {
        unsigned interrupted_at; /* what `instruction` was when a handler took over */
        unsigned internal_handlers;
    } handling;
    struct mirt_buffer parameters, list_lengths, exit, call_from_c;
    struct mirt_buffer operands; /* holds a buffer for the main line, and one for each handler */
    struct mirt_object *lent;    /* the spaces that mi_source_call has made */
    struct mirt_frame *next_spare;
    void *main_line[5]; /* for __builtin_longjmp */
};

/* One instruction. A resume goes on after it, and a retry runs it again. */

enum mirt_group {
    MIRT_HIGH = 1,
    MIRT_LOW = 2,
    MIRT_EQUAL = 4,
    MIRT_UNORDERED = 8,
    MIRT_GROUPS = 15,
};

/* An outcome that is no exception: a space has grown, so operands may have moved. */
#define MIRT_GREW 16

#define MIRT_INSTRUCTION(number, ...)                                    \
    {                                                                    \
        __label__ again, failed, done;                                   \
        enum {                                                           \
            mirt_number = (number)                                       \
        };                                                               \
        unsigned outcome = 0;                                            \
again : {                                                                \
    __VA_ARGS__                                                          \
}                                                                        \
        goto done;                                                       \
failed:                                                                  \
        __attribute__((cold, unused));                                   \
        if (outcome == MIRT_GREW || MIRT_TRAP(TRAP_RAISE, "D"(outcome))) \
            goto again;                                                  \
done:;                                                                   \
    }

/* A trap that gives TRAP_RETRIED in place of being made again. */
#define MIRT_SYSCALL "lea 1f(%%rip), %%r10\nnot %%r10\nsyscall\n1:\n"

/*
 * The operands are the asm's: "D", "S" and "d" in that order. Any internal handler that interrupts
 * the trap has ended by the time that it comes back, so what that changed is then put back.
 */
#define MIRT_TRAP(trap, ...)                               \
    __extension__({                                        \
        long result_ = (trap);                             \
        struct mirt_handling handling_ = frame->handling;  \
        frame->instruction = mirt_number;                  \
        __asm__ volatile(MIRT_SYSCALL MI_SITE_NO_OP("%c1") \
                         : "+a"(result_)                   \
                         : "i"(mirt_number), __VA_ARGS__   \
                         : "r10", REMI_CALL_CLOBBERS);     \
        if (has_internal_handlers)                         \
            frame->handling = handling_;                   \
        result_;                                           \
    })

#define MIRT_SHORTER(a, b) ((int64_t)(a) < (int64_t)(b) ? (int64_t)(a) : (int64_t)(b))

/* Drops the last digit, and rounds half away from zero. */
#define MIRT_ROUND(...)                    \
    __extension__({                        \
        __auto_type cut_ = (__VA_ARGS__);  \
        (cut_ + (cut_ < 0 ? -5 : 5)) / 10; \
    })

#define MIRT_DO(...)                                          \
    if (MIRT_SELDOM((outcome = (__VA_ARGS__)) > MIRT_GROUPS)) \
    goto failed

/* The same in a function, which returns if the expression gives an exception. */
#define MIRT_TRY(expression)                     \
    do {                                         \
        unsigned outcome_ = (expression);        \
        if (MIRT_SELDOM(outcome_ > MIRT_GROUPS)) \
            return outcome_;                     \
    } while (0)

#define MIRT_CHECK(is_good, id) MIRT_DO((is_good) ? 0 : (id))

/* For an exception after which a resume completes the instruction. */
#define MIRT_RAISE_AND_GO_ON(id)        \
    if (MIRT_TRAP(TRAP_RAISE, "D"(id))) \
    goto again

/* For a trap's templates, in the kernel's own form. */
struct mirt_room {
    _Alignas(16) uint8_t first[32], second[256];
};

/* For a template that does not fit in `second`. Null without memory. */
void *mirt_large_room(struct mirt_frame *frame, size_t size);

REMI_INLINE void *mirt_room_for(struct mirt_frame *frame, struct mirt_room *room, size_t size)
{
    return MIRT_SELDOM(size > sizeof room->second) ? mirt_large_room(frame, size) : room->second;
}

/* A trap that a function here has filled in. */
struct mirt_trap {
    long number, result;
    uintptr_t operands[3];
    unsigned (*finish)(struct mirt_frame *frame, struct mirt_trap *trap); /* or null */
    struct mirt_place receiver;
    struct mirt_answer *answer;
    struct mirt_room room;
};

#define MIRT_ISSUE(trap)                                                                       \
    (trap).result = MIRT_TRAP((trap).number, "D"((trap).operands[0]), "S"((trap).operands[1]), \
                              "d"((trap).operands[2]));                                        \
    MIRT_DO((trap).finish ? (trap).finish(frame, &(trap)) : 0);                                \
    if (MIRT_SELDOM((trap).result == TRAP_RETRIED))                                            \
    goto again

/* Finding an operand. */

unsigned mirt_within(struct mirt_place *place, uint32_t space, int64_t offset, int64_t length);
unsigned mirt_based(struct mirt_place *place, struct mirt_place pointer, int64_t offset,
                    int64_t length);
unsigned mirt_in_pco(struct mirt_place *place, int64_t offset, int64_t length);
unsigned mirt_parameter(struct mirt_place *place, const struct mirt_frame *frame, unsigned index,
                        int64_t offset, int64_t length);
unsigned mirt_data(struct mirt_place *place, struct mirt_type *type, struct mirt_place pointer);
unsigned mirt_typed(struct mirt_place *place, struct mirt_type *type, struct mirt_place attributes);
unsigned mirt_target(unsigned *instruction, const struct mirt_frame *frame,
                     struct mirt_place pointer);
unsigned mirt_list_length(const struct mirt_frame *frame, unsigned index, unsigned most);

void mirt_set_indicator(struct mirt_place place, bool is_on);

/* Any store but a pointer's own must do this. */
void mirt_clear_tags(struct mirt_place place);

/* Numbers of up to 18 digits, as integers without their point. */

__extension__ typedef __int128 mirt_int128;

#define MIRT_BINARY(name, type, bits)                                       \
    REMI_INLINE int64_t mirt_get_##name(const uint8_t *at)                  \
    {                                                                       \
        uint##bits##_t word;                                                \
        __builtin_memcpy(&word, at, sizeof word);                           \
        return (type)__builtin_bswap##bits(word);                           \
    }                                                                       \
    REMI_INLINE void mirt_put_##name(uint8_t *at, int64_t value)            \
    {                                                                       \
        uint##bits##_t word = __builtin_bswap##bits((uint##bits##_t)value); \
        __builtin_memcpy(at, &word, sizeof word);                           \
    }
MIRT_BINARY(int16, int16_t, 16)
MIRT_BINARY(uint16, uint16_t, 16)
MIRT_BINARY(int32, int32_t, 32)
MIRT_BINARY(uint32, uint32_t, 32)

#define MIRT_NOT_DECIMAL INT64_MIN
int64_t mirt_get_packed(const uint8_t *at, unsigned digits);
int64_t mirt_get_zoned(const uint8_t *at, unsigned digits);
void mirt_put_packed(uint8_t *at, unsigned digits, int64_t value);
void mirt_put_zoned(uint8_t *at, unsigned digits, int64_t value);

/* Any number. There is room for the largest float with 63 digits after its point. */

#define MIRT_LIMBS 48

struct mirt_number {
    bool is_float, is_negative, is_inexact;
    double value;
    unsigned scale, count;
    uint32_t limbs[MIRT_LIMBS]; /* nine digits each, the lowest first */
};

/* A number in a receiver's type, ready to be stored. */
struct mirt_fitted {
    unsigned group;
    unsigned exception; /* to raise first: 0C0A, 0C0D or none */
    uint8_t bytes[64];
};

enum mirt_load_option {
    MIRT_BLANK_IS_ZERO = 1,   /* as the last byte of a zoned number */
    MIRT_INVALID_IS_ZERO = 2, /* in place of 0C02 */
};

unsigned mirt_load(struct mirt_number *number, struct mirt_place place, struct mirt_type type,
                   unsigned options);
unsigned mirt_load_integer(int64_t *value, struct mirt_place place, struct mirt_type type);
void mirt_set_integer(struct mirt_number *number, int64_t value);
void mirt_negate(struct mirt_number *number);
unsigned mirt_compare(struct mirt_number *a, struct mirt_number *b);

/* Leaves the result in `a`, which is for a receiver of this type. `operation` is one of + - * /. */
unsigned mirt_compute(struct mirt_number *a, char operation, struct mirt_number *b,
                      struct mirt_type receiver);

/* Leaves the quotient, with this many digits after its point, in `a`, and the remainder in `b`. */
unsigned mirt_divide(struct mirt_number *a, struct mirt_number *b, unsigned scale, bool rounds);
unsigned mirt_fit(struct mirt_fitted *fitted, struct mirt_number *number, struct mirt_type type,
                  bool rounds);
void mirt_store(struct mirt_place place, const struct mirt_fitted *fitted);

#endif
