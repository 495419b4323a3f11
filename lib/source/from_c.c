/* <mi/source.h>: what lets a C program call an MI source program, and be called by one. */
#include "source/source.h"

#include <mi/source.h>
#include <stdlib.h>

/*
 * The next of the frame's own objects, which stay from one call to the next. Null without memory.
 */
static struct mirt_object *next_lent(struct mirt_object ***link)
{
    if (!**link && !(**link = calloc(1, sizeof ***link)))
        return NULL;
    struct mirt_object *space = **link;
    space->generation++;
    *link = &space->next;
    return space;
}

/* Makes a space of C's own memory. Only the tags are the run time's. */
static bool wrap(struct mirt_object *space, struct mi_source_data data)
{
    free(space->tags);
    space->tags = calloc(data.size / MIRT_POINTER_SIZE + 1, 1);
    space->bytes = (uint8_t *)data.bytes;
    space->size = (uint32_t)smaller(data.size, SPACE_BYTES_MAX);
    return space->tags;
}

static struct mi_arguments *lend(struct mirt_frame *frame, const struct mi_source_data *data,
                                 size_t count)
{
    struct mirt_place members[MI_ARGUMENTS_MAX];
    struct mirt_object **link = &frame->lent, *pointers = next_lent(&link);
    if (!pointers || !mirt_resize(pointers, count * MIRT_POINTER_SIZE))
        return NULL;
    for (size_t i = 0; i < count; i++) {
        struct mirt_object *space = next_lent(&link);
        if (!space || !wrap(space, data[i]))
            return NULL;
        members[i] = MIRT_IN(pointers, pointers->bytes, i * MIRT_POINTER_SIZE, MIRT_POINTER_SIZE);
        mirt_write_pointer(members[i], mirt_pointer_into(space, MIRT_SPACE_POINTER, 0));
    }
    return mirt_make_arguments(&frame->call_from_c, (struct mirt_list){members, (unsigned)count},
                               0);
}

/* Gives the return point, or TRAP_RETRIED. */
static long try_call(mi_program program, const struct mi_source_data *data, size_t count)
{
    const struct mirt_program *known = mirt_program_with(program);
    bool is_allowed = known ? count >= known->least_arguments && count <= known->most_arguments
                            : count <= MI_ARGUMENTS_MAX;
    unsigned depth = mi_invocation(0).place;
    struct mirt_frame *frame = mirt_own_frame(depth);
    struct mi_arguments *arguments = is_allowed && frame ? lend(frame, data, count) : NULL;
    if (!arguments)
        return mi_raise_(is_allowed ? MI_MACHINE_STORAGE : MI_ARGUMENT_LIST_LENGTH) ? TRAP_RETRIED
                                                                                    : 0;
    long point = TRAP_CALLX;
    __asm__ volatile(MIRT_SYSCALL
                     : "+a"(point)
                     : "D"(program), "S"(arguments), "d"(0L)
                     : "r10", REMI_CALL_CLOBBERS);
    mirt_retire_newer(depth);
    for (struct mirt_object *space = frame->lent; space; space = space->next)
        space->generation++;
    return point;
}

/* A retry lends the data again, since an internal handler may have made a call of its own. */
int mi_source_callx(mi_program program, const struct mi_source_data *data, size_t count)
{
    long point;
    while ((point = try_call(program, data, count)) == TRAP_RETRIED)
        continue;
    return (int)point;
}

/* A list usually has space pointers, but it may have the data itself. */
static unsigned find_argument(struct mirt_place *place, int number, size_t size)
{
    struct mirt_pointer address = number > 0 ? mirt_argument(number)
                                             : (struct mirt_pointer){MIRT_NO_POINTER},
                        inner;
    if (address.kind == MIRT_NO_POINTER)
        return MI_PARAMETER_REFERENCE;
    bool holds_pointer = !mirt_follow(place, address, 0, MIRT_POINTER_SIZE) &&
                         !mirt_read_pointer(&inner, *place) && inner.kind == MIRT_SPACE_POINTER;
    return mirt_follow(place, holds_pointer ? inner : address, 0,
                       (int64_t)smaller(size, UINT32_MAX));
}

void *mi_source_argument(int number, size_t size)
{
    struct mirt_place place = MIRT_NULL;
    unsigned exception;
    while (must_repeat(exception = find_argument(&place, number, size)))
        continue;
    return exception ? NULL : place.at;
}

static struct mirt_type packed_type(unsigned digits)
{
    return MIRT_DECIMAL(PACKED, digits, 0);
}

static unsigned convert(void *to, struct mirt_type to_type, const void *from,
                        struct mirt_type from_type)
{
    struct mirt_number number;
    struct mirt_fitted fitted;
    if (!mirt_size_of(to_type) || !mirt_size_of(from_type))
        return MI_SCALAR_INVALID;
    TRY(mirt_load(&number, MIRT_CONSTANT(from, 0, mirt_size_of(from_type)), from_type, 0));
    TRY(mirt_fit(&fitted, &number, to_type, false));
    memcpy(to, fitted.bytes, mirt_size_of(to_type));
    return fitted.exception;
}

int64_t mi_from_packed(const void *packed, unsigned digits)
{
    uint8_t bytes[sizeof(int64_t)] = {0};
    while (mi_raise_(convert(bytes, MIRT_TYPE(SIGNED, sizeof bytes), packed, packed_type(digits))))
        continue;
    return (int64_t)get_big_endian(bytes, sizeof bytes);
}

void mi_to_packed(void *packed, unsigned digits, int64_t value)
{
    uint8_t bytes[sizeof value];
    put_big_endian(bytes, sizeof bytes, (uint64_t)value);
    while (mi_raise_(convert(packed, packed_type(digits), bytes, MIRT_TYPE(SIGNED, sizeof bytes))))
        continue;
}
