/* Objects that have names: programs, and spaces that last for the run. There are no libraries. */
#include "source/source.h"

#include <mi/source.h>
#include <stdlib.h>
#include <threads.h>

#define NAME_TEMPLATE_SIZE sizeof(struct mirt_name)
#define PROGRAM_SUBTYPE 0x01

/* Threads share these. A space that is destroyed is kept, for its generation, and used again. */
static struct mirt_object *programs, *spaces, *destroyed;
static mtx_t lock;

/* Every library's name leads here. */
static struct mirt_object any_context = {.name.type = TYPE_CONTEXT};

struct mirt_name mirt_make_name(uint8_t type, uint8_t subtype, const char *text)
{
    struct mirt_name name = {type, subtype, {0}};
    mi_text_to_ebcdic(name.text, sizeof name.text, text);
    return name;
}

void mirt_add_program(struct mirt_program *program)
{
    if (!programs)
        mtx_init(&lock, mtx_plain);
    program->self =
        (struct mirt_object){.name = mirt_make_name(TYPE_PROGRAM, PROGRAM_SUBTYPE, program->name),
                             .program = program,
                             .next = programs};
    programs = &program->self;
}

struct mirt_program *mirt_program_with(mi_program entry)
{
    struct mirt_object *object = programs;
    while (object && object->program->entry != entry)
        object = object->next;
    return object ? object->program : NULL;
}

static bool has_name(const struct mirt_object *object, const struct mirt_name *name)
{
    return object->name.type == name->type &&
           (!name->subtype || object->name.subtype == name->subtype) &&
           memcmp(object->name.text, name->text, sizeof name->text) == 0;
}

struct mirt_object *mirt_find_object(const struct mirt_name *name)
{
    if (name->type == TYPE_CONTEXT)
        return &any_context;
    mtx_lock(&lock);
    struct mirt_object *object = name->type == TYPE_PROGRAM ? programs : spaces;
    while (object && !has_name(object, name))
        object = object->next;
    mtx_unlock(&lock);
    return object;
}

struct mirt_object *mirt_create_space(const struct mirt_name *name, size_t size, uint8_t fill)
{
    mtx_lock(&lock);
    if (!destroyed)
        destroyed = calloc(1, sizeof *destroyed);
    struct mirt_object *space = destroyed && mirt_resize(destroyed, size) ? destroyed : NULL;
    if (space) {
        destroyed = space->next;
        space->name = *name;
        space->fill = fill;
        space->next = spaces;
        spaces = space;
        memset(space->bytes, fill, size);
    }
    mtx_unlock(&lock);
    return space;
}

void mirt_destroy_space(struct mirt_object *space)
{
    mtx_lock(&lock);
    struct mirt_object **link = &spaces;
    while (*link && *link != space)
        link = &(*link)->next;
    if (*link) {
        *link = space->next;
        free(space->bytes);
        *space = (struct mirt_object){.generation = space->generation + 1, .next = destroyed};
        destroyed = space;
    }
    mtx_unlock(&lock);
}

static unsigned resolve(struct mirt_place pointer, const struct mirt_name *name)
{
    const struct mirt_object *object = mirt_find_object(name);
    return object ? mirt_write_pointer(pointer, mirt_pointer_into(object, MIRT_SYSTEM_POINTER, 0))
                  : MI_OBJECT_NOT_FOUND;
}

unsigned mirt_use_object(struct mirt_object **object, struct mirt_place pointer)
{
    struct mirt_pointer found;
    TRY(mirt_read_pointer(&found, pointer));
    if (found.kind == MIRT_SYSTEM_POINTER && found.detail)
        TRY(resolve(pointer, (const struct mirt_name *)(uintptr_t)found.object));
    TRY(mirt_use_pointer(&found, pointer, MIRT_SYSTEM_POINTER));
    *object = mirt_object_at(found.object);
    return 0;
}

unsigned mirt_rslvsp(struct mirt_place pointer, struct mirt_place name, struct mirt_place context,
                     struct mirt_place authority)
{
    struct mirt_object *object;
    (void)context, (void)authority;
    if (!name.at)
        return mirt_use_object(&object, pointer);
    return name.length < NAME_TEMPLATE_SIZE ? MI_SCALAR_INVALID
                                            : resolve(pointer, (const struct mirt_name *)name.at);
}

unsigned mirt_crts(struct mirt_place pointer, struct mirt_place template)
{
    enum {
        NAME = 8,
        OPTIONS = 40,
        SIZE = 48,
        FILL = 52,
        IS_VARIABLE = 0x40, /* in length */
        IS_IN_CONTEXT = 0x20,
        EXTENDS_ITSELF = 0x02 /* in the options' second byte */
    };
    struct mirt_place from;
    struct mirt_name name;
    TRY(mirt_template(&from, template, FILL + 1));
    memcpy(&name, from.at + NAME, sizeof name);
    name.type = TYPE_SPACE;
    int64_t size = mirt_get_int32(from.at + SIZE);
    if (offset_of(pointer) % MIRT_POINTER_SIZE)
        return MI_BOUNDARY_ALIGNMENT;
    if (size < 0 || size > SPACE_BYTES_MAX)
        return MI_TEMPLATE_INVALID;
    if ((from.at[OPTIONS] & IS_IN_CONTEXT) && mirt_find_object(&name))
        return MI_DUPLICATE_OBJECT;
    struct mirt_object *space = mirt_create_space(&name, (size_t)size, from.at[FILL]);
    if (!space)
        return MI_MACHINE_STORAGE;
    space->grows = (from.at[OPTIONS] & IS_VARIABLE) && (from.at[OPTIONS + 1] & EXTENDS_ITSELF);
    return mirt_write_pointer(pointer, mirt_pointer_into(space, MIRT_SYSTEM_POINTER, 0));
}

unsigned mirt_dess(struct mirt_place pointer)
{
    struct mirt_object *space;
    TRY(mirt_use_object(&space, pointer));
    if (space->name.type != TYPE_SPACE)
        return MI_POINTER_OBJECT_TYPE_INVALID;
    mirt_destroy_space(space);
    return 0;
}
