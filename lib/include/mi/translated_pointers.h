/*
 * MI's pointers, for <mi/translated.h>: what their 16 bytes hold, and the checks on following one.
 */
#ifndef MI_TRANSLATED_POINTERS_H
#define MI_TRANSLATED_POINTERS_H

#include <mi/translated.h>

/* These are the numbers that CMPPTRT knows them by. */
enum mirt_pointer_kind {
    MIRT_NO_POINTER,
    MIRT_SYSTEM_POINTER,
    MIRT_SPACE_POINTER,
    MIRT_DATA_POINTER,
    MIRT_INSTRUCTION_POINTER,
    MIRT_INVOCATION_POINTER,
};

/* Nothing can forge one, since it counts only while its tag is set. */
struct __attribute__((may_alias, packed)) mirt_pointer {
    uint8_t kind;
    uint8_t detail; /* a data pointer's kind of scalar; a system pointer's "not yet resolved" */
    uint16_t size;  /* that scalar's, as in struct mirt_type */
    /* The address of a struct mirt_object or mirt_name; or an invocation's depth. */
    uint32_t object;
    union {
        struct {
            uint32_t generation;
            uint32_t offset; /* or an instruction's number */
        };
        uint64_t mark;
    };
};
_Static_assert(sizeof(struct mirt_pointer) == MIRT_POINTER_SIZE, "a pointer has 16 bytes");

REMI_INLINE struct mirt_object *mirt_object_at(uint32_t address)
{
    return (struct mirt_object *)(uintptr_t)address;
}

REMI_INLINE struct mirt_pointer mirt_pointer_into(const struct mirt_object *object,
                                                  enum mirt_pointer_kind kind, size_t offset)
{
    return (struct mirt_pointer){
        kind, 0, 0, (uint32_t)(uintptr_t)object, {{object->generation, (uint32_t)offset}}};
}

/*
 * A tag is the kind of pointer in its 16 bytes. This bit is added while a space pointer still has
 * the value of its INIT. What that points to is known at translation, and needs no check.
 */
#define MIRT_AS_DECLARED 0x80

REMI_INLINE uint8_t mirt_kind_of(uint8_t tag)
{
    return tag & ~MIRT_AS_DECLARED;
}

/* 16 bytes that may hold a pointer. They mean nothing if the tag is MIRT_NO_POINTER. */
struct mirt_slot {
    uint8_t tag;
    const struct mirt_pointer *pointer;
    struct mirt_place declared; /* from what its INIT names to the end of that storage, if known */
};

#define MIRT_SLOT(tag, at, declared) \
    ((struct mirt_slot){tag, (const struct mirt_pointer *)(at), declared})

/* For one at a place that is known only when the program runs. */
REMI_INLINE unsigned mirt_find_slot(struct mirt_slot *slot, struct mirt_place place)
{
    *slot = MIRT_SLOT(MIRT_NO_POINTER, place.at, MIRT_NULL);
    if (!place.space)
        return 0;
    const struct mirt_object *space = mirt_object_at(place.space);
    size_t offset = (size_t)(place.at - space->bytes);
    if (offset % MIRT_POINTER_SIZE)
        return MI_BOUNDARY_ALIGNMENT;
    slot->tag = space->tags[offset / MIRT_POINTER_SIZE];
    return 0;
}

/* At an offset that is a multiple of 16, in a space's bytes and its tags. */
REMI_INLINE void mirt_put_pointer(uint8_t *bytes, uint8_t *tags, size_t offset,
                                  struct mirt_pointer pointer)
{
    *(struct mirt_pointer *)(bytes + offset) = pointer;
    tags[offset / MIRT_POINTER_SIZE] = pointer.kind;
}

/* The outcome of a template that mirt_template_at cannot use: an exception, or MIRT_GREW. */
__attribute__((cold)) unsigned mirt_refuse_template(uint8_t tag, const struct mirt_pointer *base,
                                                    uint32_t length);

/* Finds a template that holds pointers, and so must lie on a multiple of 16. */
REMI_INLINE unsigned mirt_template_at(struct mirt_place *place, struct mirt_slot base,
                                      uint32_t length)
{
    if (length <= base.declared.length &&
        __builtin_expect(base.tag == (MIRT_SPACE_POINTER | MIRT_AS_DECLARED), true)) {
        *place = (struct mirt_place){base.declared.at, length, base.declared.space};
        return 0;
    }
    if (mirt_kind_of(base.tag) == MIRT_SPACE_POINTER) {
        struct mirt_object *space = mirt_object_at(base.pointer->object);
        uint32_t offset = base.pointer->offset;
        if (space->generation == base.pointer->generation && offset + length <= space->size &&
            offset % MIRT_POINTER_SIZE == 0) {
            *place = MIRT_IN(space, space->bytes, offset, length);
            return 0;
        }
    }
    unsigned outcome = mirt_refuse_template(base.tag, base.pointer, length);
    if (outcome <= MIRT_GROUPS)
        __builtin_unreachable();
    return outcome;
}

/*
 * The pointer that the template at `base` begins with, in the kernel's form. A space pointer into
 * automatic storage names its invocation. The issuer's own is quickest to find by an offset.
 */
REMI_INLINE mi_pointer mirt_invocation_in(const struct mirt_frame *frame, struct mirt_slot base,
                                          struct mirt_place template)
{
    const struct mirt_pointer *pointer = (const struct mirt_pointer *)template.at;
    const uint8_t *tags = mirt_object_at(template.space)->tags;
    uint8_t kind = mirt_kind_of(tags[base.pointer->offset / MIRT_POINTER_SIZE]);
    if (__builtin_expect(kind == MIRT_SPACE_POINTER, true)) {
        const struct mirt_object *space = mirt_object_at(pointer->object);
        if (__builtin_expect(space->generation == pointer->generation, true)) {
            if (__builtin_expect(space == &frame->automatic, true))
                return (mi_pointer){.kind = MI_POINTER_RELATIVE};
            if (space->owner)
                return space->owner->invocation;
        }
    }
    if (kind == MIRT_INVOCATION_POINTER)
        return (mi_pointer){pointer->mark, pointer->object, MI_POINTER_INVOCATION};

    /* The kernel refuses these stand-ins as it should the pointers that they stand for. */
    if (kind == MIRT_SPACE_POINTER)
        return (mi_pointer){0, UINT32_MAX, MI_POINTER_INVOCATION};
    return (mi_pointer){.kind = kind == MIRT_NO_POINTER ? MI_POINTER_SPACE : MI_POINTER_PROGRAM};
}

#endif
