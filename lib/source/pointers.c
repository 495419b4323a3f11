/* The instructions that set, move, copy and compare pointers. */
#include "source/source.h"

#define ATTRIBUTES_SIZE 7

static unsigned write_at(struct mirt_place to, struct mirt_pointer pointer, int64_t offset)
{
    if (offset < 0 || offset > SPACE_BYTES_MAX)
        return MI_SPACE_ADDRESSING;
    pointer.offset = (uint32_t)offset;
    return mirt_write_pointer(to, pointer);
}

unsigned mirt_setspp(struct mirt_place to, struct mirt_place from)
{
    return mirt_write_pointer(to, address_of(from));
}

unsigned mirt_setsppd(struct mirt_place to, struct mirt_place from, int64_t distance)
{
    return write_at(to, address_of(from), (int64_t)offset_of(from) + distance);
}

/* Either a space pointer or a data pointer will do. */
static unsigned use_address(struct mirt_pointer *pointer, struct mirt_place place)
{
    TRY(mirt_read_pointer(pointer, place));
    return mirt_use_pointer(pointer, place,
                            pointer->kind == MIRT_DATA_POINTER ? MIRT_DATA_POINTER
                                                               : MIRT_SPACE_POINTER);
}

/* A system pointer stands for the start of its object's space. */
static unsigned as_space_pointer(struct mirt_pointer *pointer, struct mirt_place place)
{
    struct mirt_object *object;
    TRY(mirt_read_pointer(pointer, place));
    if (pointer->kind == MIRT_SYSTEM_POINTER) {
        TRY(mirt_use_object(&object, place));
        *pointer = mirt_pointer_into(object, MIRT_SPACE_POINTER, 0);
        return object->bytes ? 0 : MI_NO_SPACE;
    }
    TRY(use_address(pointer, place));
    *pointer =
        mirt_pointer_into(mirt_object_at(pointer->object), MIRT_SPACE_POINTER, pointer->offset);
    return 0;
}

unsigned mirt_setsppfp(struct mirt_place to, struct mirt_place from)
{
    struct mirt_pointer pointer;
    TRY(as_space_pointer(&pointer, from));
    return mirt_write_pointer(to, pointer);
}

unsigned mirt_addspp(struct mirt_place to, struct mirt_place from, int64_t distance)
{
    struct mirt_pointer pointer;
    TRY(mirt_use_pointer(&pointer, from, MIRT_SPACE_POINTER));
    return write_at(to, pointer, pointer.offset + distance);
}

unsigned mirt_subspp(struct mirt_place to, struct mirt_place from, int64_t distance)
{
    return mirt_addspp(to, from, -distance);
}

unsigned mirt_setsppo(struct mirt_place pointer, int64_t offset)
{
    struct mirt_pointer moved;
    TRY(mirt_use_pointer(&moved, pointer, MIRT_SPACE_POINTER));
    return write_at(pointer, moved, offset);
}

unsigned mirt_stsppo(int64_t *to, struct mirt_place from)
{
    struct mirt_pointer pointer;
    TRY(mirt_use_pointer(&pointer, from, MIRT_SPACE_POINTER));
    *to = pointer.offset;
    return 0;
}

unsigned mirt_subsppfo(int64_t *to, struct mirt_place a, struct mirt_place b)
{
    struct mirt_pointer first, second;
    TRY(mirt_read_pointer(&first, a));
    TRY(mirt_read_pointer(&second, b));
    if (first.kind != MIRT_NO_POINTER || second.kind != MIRT_NO_POINTER) {
        TRY(mirt_use_pointer(&first, a, MIRT_SPACE_POINTER));
        TRY(mirt_use_pointer(&second, b, MIRT_SPACE_POINTER));
    }
    *to = (int64_t)first.offset - second.offset;
    return 0;
}

/* Only the tags of whole groups of 16 bytes go along. */
unsigned mirt_cpybwp(struct mirt_place to, struct mirt_place from)
{
    if (!from.at)
        return to.length < MIRT_POINTER_SIZE
                   ? MI_BOUNDARY_ALIGNMENT
                   : mirt_write_pointer(to, (struct mirt_pointer){MIRT_NO_POINTER});
    to.length = (uint32_t)smaller(to.length, from.length);
    if (!from.space || to.length < MIRT_POINTER_SIZE)
        return mirt_cpybla(to, from);
    if ((offset_of(to) - offset_of(from)) % MIRT_POINTER_SIZE)
        return MI_BOUNDARY_ALIGNMENT;

    size_t head = -offset_of(to) % MIRT_POINTER_SIZE,
           whole = (to.length - head) / MIRT_POINTER_SIZE;
    size_t tail = head + whole * MIRT_POINTER_SIZE;
    memmove(to.at, from.at, to.length);
    uint8_t *tags = tags_of(part_of(to, head, 0));
    memmove(tags, tags_of(part_of(from, head, 0)), whole);
    for (size_t i = 0; i < whole; i++)
        tags[i] = mirt_kind_of(tags[i]); /* a copy is not the pointer that was declared here */
    mirt_clear_tags(part_of(to, 0, head));
    mirt_clear_tags(part_of(to, tail, to.length - tail));
    return 0;
}

unsigned mirt_cmpptrt(struct mirt_place pointer, struct mirt_place type)
{
    struct mirt_pointer found;
    TRY(mirt_read_pointer(&found, pointer));
    return found.kind == (type.length ? *type.at : MIRT_NO_POINTER) ? MIRT_EQUAL : 0;
}

unsigned mirt_cmpptre(struct mirt_place a, struct mirt_place b)
{
    struct mirt_pointer first, second;
    TRY(mirt_read_pointer(&first, a));
    TRY(mirt_read_pointer(&second, b));
    if (first.kind == MIRT_SYSTEM_POINTER && second.kind == MIRT_SYSTEM_POINTER && first.detail &&
        second.detail)
        return memcmp(mirt_object_at(first.object), mirt_object_at(second.object),
                      sizeof(struct mirt_name))
                   ? 0
                   : MIRT_EQUAL;
    return memcmp(&first, &second, sizeof first) ? 0 : MIRT_EQUAL;
}

unsigned mirt_cmppspad(struct mirt_place a, struct mirt_place b)
{
    struct mirt_pointer first, second;
    TRY(use_address(&first, a));
    TRY(use_address(&second, b));
    return first.object == second.object ? group_of((int)first.offset - (int)second.offset)
                                         : MIRT_UNORDERED;
}

static unsigned write_typed(struct mirt_place to, struct mirt_pointer pointer,
                            struct mirt_type type)
{
    pointer.kind = MIRT_DATA_POINTER;
    pointer.detail = type.kind;
    pointer.size = type.size;
    return mirt_size_of(type) ? mirt_write_pointer(to, pointer) : MI_SCALAR_INVALID;
}

unsigned mirt_setdp(struct mirt_place to, struct mirt_place from, struct mirt_type type)
{
    return write_typed(to, address_of(from), type);
}

static unsigned read_attributes(struct mirt_type *type, struct mirt_place attributes)
{
    if (attributes.length < ATTRIBUTES_SIZE || mirt_get_uint32(attributes.at + 3))
        return MI_SCALAR_INVALID;
    *type = (struct mirt_type){attributes.at[0], (uint16_t)mirt_get_uint16(attributes.at + 1)};
    return mirt_size_of(*type) ? 0 : MI_SCALAR_INVALID;
}

unsigned mirt_setdpat(struct mirt_place pointer, struct mirt_place attributes)
{
    struct mirt_pointer data;
    struct mirt_type type;
    TRY(mirt_use_pointer(&data, pointer, MIRT_DATA_POINTER));
    TRY(read_attributes(&type, attributes));
    return write_typed(pointer, data, type);
}

/* For CVTNC and CVTCN, which see the first bytes of a string as a number of that type. */
unsigned mirt_typed(struct mirt_place *place, struct mirt_type *type, struct mirt_place attributes)
{
    TRY(read_attributes(type, attributes));
    if (type->kind == MIRT_CHARACTER || mirt_size_of(*type) > place->length)
        return MI_SCALAR_INVALID;
    place->length = (uint32_t)mirt_size_of(*type);
    return 0;
}

unsigned mirt_setip(const struct mirt_frame *frame, struct mirt_place pointer, unsigned instruction)
{
    return mirt_write_pointer(
        pointer, mirt_pointer_into(&frame->program->self, MIRT_INSTRUCTION_POINTER, instruction));
}

unsigned mirt_target(unsigned *instruction, const struct mirt_frame *frame,
                     struct mirt_place pointer)
{
    struct mirt_pointer target;
    TRY(mirt_use_pointer(&target, pointer, MIRT_INSTRUCTION_POINTER));
    *instruction = target.offset;
    return mirt_object_at(target.object) == &frame->program->self ? 0 : MI_BRANCH_TARGET_INVALID;
}

/* What it adds is a space of its own, so that the declared part never has to move. */
unsigned mirt_modasa(struct mirt_frame *frame, struct mirt_place pointer, int64_t size)
{
    int64_t rounded =
        ((size < 0 ? -size : size) + MIRT_POINTER_SIZE - 1) / MIRT_POINTER_SIZE * MIRT_POINTER_SIZE;
    int64_t before = frame->extension.size, after = size < 0 ? before - rounded : before + rounded;
    if (pointer.at && offset_of(pointer) % MIRT_POINTER_SIZE)
        return MI_BOUNDARY_ALIGNMENT;
    if (size == 0 || after < 0)
        return MI_SCALAR_INVALID;

    /* The receiver may lie in the part that moves. */
    size_t offset = pointer.at ? offset_of(pointer) : 0;
    if (after > SPACE_BYTES_MAX || !mirt_resize(&frame->extension, (size_t)after))
        return MI_STACK_OVERFLOW;
    if (!pointer.at || size < 0)
        return 0;
    pointer.at = mirt_object_at(pointer.space)->bytes + offset;
    return mirt_write_pointer(
        pointer, mirt_pointer_into(&frame->extension, MIRT_SPACE_POINTER, (size_t)before));
}

/* The mic dialect's built-ins take any pointer that SETSPPFP does. */
static unsigned find_bytes(struct mirt_place *place, struct mirt_place pointer, int64_t length)
{
    struct mirt_pointer start;
    TRY(as_space_pointer(&start, pointer));
    return mirt_follow(place, start, 0, length);
}

unsigned mirt_memcpy(struct mirt_place to, struct mirt_place from, int64_t length)
{
    struct mirt_place receiver, source;
    TRY(find_bytes(&receiver, to, length));
    TRY(find_bytes(&source, from, length));
    return mirt_cpybla(receiver, source);
}

unsigned mirt_memset(struct mirt_place to, struct mirt_place byte, int64_t length)
{
    struct mirt_place receiver;
    TRY(find_bytes(&receiver, to, length));
    return mirt_cpybrep(receiver, part_of(byte, 0, smaller(byte.length, 1)));
}
