/* Spaces, their tags, and finding an operand's bytes through a pointer. */
#include "source/source.h"

#include <stdlib.h>

#define CHARACTERS_MAX 32767
#define GROWTH_STEP 4096

bool mirt_reserve(struct mirt_buffer *buffer, size_t size)
{
    if (size <= buffer->room)
        return true;
    void *bytes = realloc(buffer->bytes, size);
    if (bytes)
        *buffer = (struct mirt_buffer){bytes, size};
    return bytes;
}

struct mirt_buffer *mirt_operand_buffer(struct mirt_frame *frame)
{
    struct mirt_buffer *all = &frame->operands;
    size_t old = all->room, needed = (frame->handling.internal_handlers + 1UL) * sizeof *all;
    if (needed > old) {
        if (!mirt_reserve(all, needed))
            return NULL;
        memset((char *)all->bytes + old, 0, needed - old);
    }
    return (struct mirt_buffer *)all->bytes + frame->handling.internal_handlers;
}

void *mirt_large_room(struct mirt_frame *frame, size_t size)
{
    struct mirt_buffer *large = mirt_operand_buffer(frame);
    return large && mirt_reserve(large, size) ? large->bytes : NULL;
}

/* The tags follow the bytes, in the same block. */
bool mirt_resize(struct mirt_object *space, size_t size)
{
    if (size > space->room || !space->bytes) {
        size_t room = (MIRT_TAG_COUNT(size + space->size / 2) + 1) * MIRT_POINTER_SIZE;
        uint8_t *bytes = realloc(space->bytes, room + MIRT_TAG_COUNT(room));
        if (!bytes)
            return false;
        space->tags = memmove(bytes + room, bytes + space->room, MIRT_TAG_COUNT(space->size));
        space->bytes = bytes;
        space->room = room;
    }
    if (size > space->size) {
        memset(space->bytes + space->size, 0, size - space->size);
        memset(space->tags + MIRT_TAG_COUNT(space->size), 0,
               MIRT_TAG_COUNT(size) - MIRT_TAG_COUNT(space->size));
    }
    space->size = (uint32_t)size;
    return true;
}

void mirt_clear_tags(struct mirt_place place)
{
    if (!place.length)
        return;
    uint8_t *tags = mirt_object_at(place.space)->tags;
    for (size_t tag = offset_of(place) / MIRT_POINTER_SIZE,
                end = MIRT_TAG_COUNT(offset_of(place) + place.length);
         tag < end; tag++)
        tags[tag] = false;
}

void mirt_write_bytes(struct mirt_place to, const void *from)
{
    memmove(to.at, from, to.length);
    mirt_clear_tags(to);
}

unsigned mirt_write_pointer(struct mirt_place place, struct mirt_pointer pointer)
{
    if (offset_of(place) % MIRT_POINTER_SIZE)
        return MI_BOUNDARY_ALIGNMENT;
    const struct mirt_object *space = mirt_object_at(place.space);
    mirt_put_pointer(space->bytes, space->tags, offset_of(place), pointer);
    return 0;
}

bool mirt_grow(struct mirt_object *space, size_t needed)
{
    size_t before = space->size, pages = (needed + GROWTH_STEP - 1) / GROWTH_STEP;
    if (!mirt_resize(space, smaller(pages * GROWTH_STEP, SPACE_BYTES_MAX)))
        return false;
    memset(space->bytes + before, space->fill, space->size - before);
    return true;
}

/* What comes of needing that many bytes of a space that has fewer: 0601, or it grows. */
static unsigned reach_past_end(struct mirt_object *space, size_t needed)
{
    if (!space->grows || needed > SPACE_BYTES_MAX)
        return MI_SPACE_ADDRESSING;
    return mirt_grow(space, needed) ? MIRT_GREW : MI_MACHINE_STORAGE;
}

unsigned mirt_refuse_template(uint8_t tag, const struct mirt_pointer *base, uint32_t length)
{
    struct mirt_pointer pointer = pointer_in(MIRT_SLOT(tag, base, MIRT_NULL));
    TRY(mirt_check_pointer(pointer, MIRT_SPACE_POINTER));
    struct mirt_object *space = mirt_object_at(pointer.object);
    size_t end = (size_t)pointer.offset + length;
    return end > space->size ? reach_past_end(space, end) : MI_BOUNDARY_ALIGNMENT;
}

unsigned mirt_within(struct mirt_place *place, uint32_t space, int64_t offset, int64_t length)
{
    struct mirt_object *object = mirt_object_at(space);
    if (offset < 0 || length < 0 || offset + length > SPACE_BYTES_MAX)
        return MI_SPACE_ADDRESSING;
    /* An operand of no length is only an address, which may be past the end. */
    if (offset + length > object->size && length)
        return reach_past_end(object, (size_t)(offset + length));
    *place = MIRT_IN(space, object->bytes, offset, length);
    return 0;
}

unsigned mirt_follow(struct mirt_place *place, struct mirt_pointer pointer, int64_t offset,
                     int64_t length)
{
    if (mirt_object_at(pointer.object)->generation != pointer.generation)
        return MI_OBJECT_DESTROYED;
    return mirt_within(place, pointer.object, pointer.offset + offset, length);
}

unsigned mirt_based(struct mirt_place *place, struct mirt_place pointer, int64_t offset,
                    int64_t length)
{
    struct mirt_pointer base;
    TRY(mirt_use_pointer(&base, pointer, MIRT_SPACE_POINTER));
    return mirt_within(place, base.object, base.offset + offset, length);
}

unsigned mirt_parameter(struct mirt_place *place, const struct mirt_frame *frame, unsigned index,
                        int64_t offset, int64_t length)
{
    const struct mirt_pointer *bound = (const struct mirt_pointer *)frame->parameters.bytes + index;
    return bound->kind == MIRT_NO_POINTER ? MI_PARAMETER_REFERENCE
                                          : mirt_follow(place, *bound, offset, length);
}

size_t mirt_size_of(struct mirt_type type)
{
    if (is_decimal(type) && digits_of(type) && digits_of(type) <= DIGITS_MAX &&
        scale_of(type) <= digits_of(type))
        return type.kind == MIRT_PACKED ? digits_of(type) / 2 + 1 : digits_of(type);
    if (type.kind == MIRT_CHARACTER)
        return type.size <= CHARACTERS_MAX ? type.size : 0;
    bool is_binary = type.kind == MIRT_SIGNED || type.kind == MIRT_UNSIGNED;
    bool is_word = type.size == 4 || type.size == 8;
    return (is_binary && (is_word || type.size == 2)) || (type.kind == MIRT_FLOAT && is_word)
               ? type.size
               : 0;
}

unsigned mirt_data(struct mirt_place *place, struct mirt_type *type, struct mirt_place pointer)
{
    struct mirt_pointer data;
    TRY(mirt_use_pointer(&data, pointer, MIRT_DATA_POINTER));
    *type = (struct mirt_type){data.detail, data.size};
    return mirt_within(place, data.object, data.offset, (int64_t)mirt_size_of(*type));
}
