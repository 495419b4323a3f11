/*
 * How a translated program starts, for <mi/translated.h>. Start at MIRT_ENTER. An external handler
 * goes through this for each exception, so it is compiled with the program, where the size of the
 * automatic storage and its initial values are constants.
 */
#ifndef MI_TRANSLATED_ENTRY_H
#define MI_TRANSLATED_ENTRY_H

#include <mi/translated_pointers.h>
#include <remi/ebcdic.h>

/* Initial values. */

enum mirt_initial_kind {
    MIRT_BYTES,
    MIRT_STATIC_ADDRESS,
    MIRT_AUTOMATIC_ADDRESS,
    MIRT_INSTRUCTION_ADDRESS,
    MIRT_OBJECT_NAME,
};

/*
 * One item of an INIT. Bytes are repeated and then padded with blanks. The list ends with count 0.
 */
struct mirt_initial {
    uint32_t offset, size, count, stride;
    enum mirt_initial_kind kind;
    uint32_t number; /* of bytes in `value`; or an offset, or an instruction */
    uint32_t repeats;
    const void *value;
};

/* `automatic` points to the start of the automatic storage. */
REMI_INLINE struct mirt_pointer mirt_initial_pointer(const struct mirt_program *program,
                                                     struct mirt_pointer automatic,
                                                     const struct mirt_initial *initial)
{
    switch (initial->kind) {
    case MIRT_STATIC_ADDRESS:
        return mirt_pointer_into(&program->statics, MIRT_SPACE_POINTER, initial->number);
    case MIRT_AUTOMATIC_ADDRESS:
        automatic.offset = initial->number;
        return automatic;
    case MIRT_INSTRUCTION_ADDRESS:
        return mirt_pointer_into(&program->self, MIRT_INSTRUCTION_POINTER, initial->number);
    default:
        return (struct mirt_pointer){MIRT_SYSTEM_POINTER, .detail = true,
                                     .object = (uint32_t)(uintptr_t)initial->value};
    }
}

/* Whether an item's tag gets MIRT_AS_DECLARED. No pointer outlives what its INIT may name. */
REMI_INLINE bool mirt_is_one_address(const struct mirt_initial *initial)
{
    return initial->count == 1 &&
           (initial->kind == MIRT_STATIC_ADDRESS || initial->kind == MIRT_AUTOMATIC_ADDRESS);
}

/* Any item at all, in either of the frame's two kinds of storage. */
void mirt_set_initial(const struct mirt_frame *frame, struct mirt_object *space,
                      const struct mirt_initial *initial);

/* This much is quicker to clear by plain stores. A space has memory for a whole number of them. */
#define MIRT_SMALL_STORAGE 256

/*
 * Clears automatic storage and sets its values. The optimiser unrolls the loop and reads the table
 * itself, so that all that is left of a plain item is its stores.
 */
REMI_INLINE void mirt_fill_automatic(struct mirt_frame *frame, const struct mirt_program *program,
                                     uint32_t size, const struct mirt_initial *values, size_t count)
{
    uint8_t *bytes = frame->automatic.bytes, *tags = frame->automatic.tags;
    struct mirt_pointer start = mirt_pointer_into(&frame->automatic, MIRT_SPACE_POINTER, 0);
    frame->automatic.size = size;
    if (size <= MIRT_SMALL_STORAGE) {
#pragma GCC unroll 32
        for (size_t at = 0; at < size; at += sizeof(uint64_t))
            __builtin_memset(bytes + at, 0, sizeof(uint64_t));
    } else {
        __builtin_memset(bytes, 0, size);
    }
    __builtin_memset(tags, false, MIRT_TAG_COUNT(size));

    size_t unrolled = count < 64 ? count : 64;
#pragma GCC unroll 64
    for (size_t i = 0; i < unrolled; i++) {
        const struct mirt_initial *initial = &values[i];
        uint8_t *at = bytes + initial->offset;
        size_t tag = initial->offset / MIRT_POINTER_SIZE;
        size_t filled = (size_t)initial->number * initial->repeats;
        if (initial->count > 1 || (initial->repeats > 1 && initial->number > 1)) {
            mirt_set_initial(frame, &frame->automatic, initial);
        } else if (initial->kind == MIRT_BYTES) {
            if (initial->number == 1)
                __builtin_memset(at, *(const uint8_t *)initial->value, filled);
            else
                __builtin_memcpy(at, initial->value, filled);
            __builtin_memset(at + filled, MI_EBCDIC_BLANK, initial->size - filled);
            __builtin_memset(tags + tag, false,
                             MIRT_TAG_COUNT(initial->offset + initial->size) - tag);
        } else {
            mirt_put_pointer(bytes, tags, initial->offset,
                             mirt_initial_pointer(program, start, initial));
            if (mirt_is_one_address(initial))
                tags[tag] |= MIRT_AS_DECLARED;
        }
    }
    for (size_t i = unrolled; i < count; i++)
        mirt_set_initial(frame, &frame->automatic, &values[i]);
}

/* Frames. */

extern _Thread_local struct mirt_frames {
    struct mirt_frame **by_depth; /* null where there has been none yet; gdb looks here too */
    size_t count, deepest;        /* there is one at `deepest`, and none past it is in use */
} mirt_frames __attribute__((tls_model("local-exec")));

/* The one that was used last at this depth, or null. */
REMI_INLINE struct mirt_frame *mirt_last_frame(size_t depth)
{
    return depth < mirt_frames.count ? mirt_frames.by_depth[depth] : NULL;
}

/* Makes the pointers into its automatic storage stale. */
REMI_INLINE void mirt_retire(struct mirt_frame *frame)
{
    frame->program = NULL;
    frame->automatic.generation++;
    frame->extension.generation++;
}

/* The same for any that lie between these two depths. */
void mirt_retire_between(size_t older, size_t newer);

/* The same for all that are newer than the running one, which has a frame at this depth. */
REMI_INLINE void mirt_retire_newer(size_t depth)
{
    size_t deepest = mirt_frames.deepest;
    if (deepest <= depth)
        return;
    mirt_frames.deepest = depth;
    mirt_retire(mirt_frames.by_depth[deepest]);
    if (MIRT_SELDOM(deepest > depth + 1))
        mirt_retire_between(depth, deepest);
}

/* The frame keeps the memory of the last invocation that had it. */
REMI_INLINE void mirt_begin(struct mirt_frame *frame, struct mirt_program *program,
                            mi_pointer invocation)
{
    mirt_frames.deepest = invocation.place;
    mirt_retire(frame);
    frame->program = program;
    frame->invocation = invocation;
    frame->extension.size = 0;
    frame->instruction = frame->argument_count = 0;
    frame->handling = (struct mirt_handling){0};
}

/*
 * Begins a frame, and sees to all that it may need first: memory, parameters, and the program's
 * static storage. Without memory it raises an exception, and gives null if that is resumed.
 */
struct mirt_frame *mirt_equip_frame(struct mirt_program *program, mi_pointer invocation);

/* `has_lists` says that the program declares parameters or operand lists. */
REMI_INLINE struct mirt_frame *mirt_enter(struct mirt_program *program, uint32_t static_size,
                                          uint32_t automatic_size, bool has_lists)
{
    mi_pointer invocation = mi_invocation(0);
    size_t depth = invocation.place;
    struct mirt_frame *frame = mirt_last_frame(depth);
    if (has_lists ||
        MIRT_SELDOM(!frame || frame->automatic.room < automatic_size ||
                    mirt_frames.deepest > depth || (static_size && !program->is_active)))
        return mirt_equip_frame(program, invocation);
    mirt_begin(frame, program, invocation);
    return frame;
}

/* The program's function, and the functions of its instructions. */

int mirt_main(struct mirt_program *program, int argc, char **argv);
void mirt_take_branch_point(struct mirt_frame *frame);
void mirt_run_internal_handler(unsigned instruction);

REMI_INLINE void mirt_run(struct mirt_frame *frame, mirt_part *const *parts, unsigned instruction)
{
    while (instruction)
        instruction = parts[(instruction - 1) / MIRT_PART_SIZE](frame, instruction);
}

#define MIRT_BEGIN_PART                                                   \
    __attribute__((unused)) uint8_t *automatics = frame->automatic.bytes, \
                                    *automatic_tags = frame->automatic.tags

#define MIRT_TABLE __attribute__((unused)) static const

/* The program's function. The first of an image's programs is its `main`, unless C has one. */
#define MIRT_PROGRAM(name)                                                   \
    __attribute__((constructor(101))) static void mirt_register_##name(void) \
    {                                                                        \
        mirt_register(&program);                                             \
    }                                                                        \
    __attribute__((weak)) int main(int argc, char **argv)                    \
    {                                                                        \
        return mirt_main(&program, argc, argv);                              \
    }                                                                        \
    void name(void)

/* Control may come back to what follows this, so the frame's address is kept in memory. */
#define MIRT_ENTER(has_lists)                                                                  \
    struct mirt_frame *entered = mirt_enter(&program, static_size, automatic_size, has_lists); \
    if (!entered)                                                                              \
        return;                                                                                \
    if (automatic_size)                                                                        \
        mirt_fill_automatic(entered, &program, automatic_size, automatic_values,               \
                            sizeof automatic_values / sizeof *automatic_values - 1);           \
    struct mirt_frame *volatile frame = entered;                                               \
    unsigned next

#define MIRT_BRANCH_POINT(number, instruction) \
    if (mi_branch_point(number)) {             \
        mirt_take_branch_point(frame);         \
        next = (instruction);                  \
        goto run;                              \
    }

/* Where the program goes on, after the RTNEXCP, when its last internal handler is unstacked. */
#define MIRT_MAIN_LINE                        \
    if (__builtin_setjmp(frame->main_line)) { \
        next = frame->instruction + 1;        \
        goto run;                             \
    }

/* The first part is called by name. The others, and any that is come back to, are looked up. */
#define MIRT_RUN(first)                                         \
    next = parts[((first)-1) / MIRT_PART_SIZE](entered, first); \
run:                                                            \
    __attribute__((unused));                                    \
    mirt_run(frame, parts, next)

#endif
