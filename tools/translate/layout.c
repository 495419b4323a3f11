/*
 * Resolves the names that declarations use, and gives each object its place. Programs rely on IBM's
 * layout: one block for each class of storage, in the order of declaration, with no padding but
 * what a pointer or a BDRY asks for.
 */
#include "translate/names.h"

#include <remi/image.h>

static uint32_t align_for(const struct object *object, uint32_t offset)
{
    uint32_t boundary = object->kind == POINTER ? POINTER_SIZE : object->boundary;
    return boundary ? (offset + boundary - 1) & -boundary : offset;
}

/* False, with an error, if it would end outside the largest space. */
static bool fits(struct unit *unit, struct object *object)
{
    if (object->offset + extent_of(object) <= SPACE_BYTES_MAX)
        return true;
    unit_error(unit, object->token->at,
               "this would end past byte %d, the most that a space can have", SPACE_BYTES_MAX);
    object->kind = BROKEN;
    return false;
}

/* After what is there already, unless it has a POS. */
static void append(struct unit *unit, struct object *object, uint32_t *size)
{
    object->offset = object->position ? object->position - 1 : align_for(object, *size);
    if (fits(unit, object) && object->offset + extent_of(object) > *size)
        *size = object->offset + (uint32_t)extent_of(object);
}

static void lie_on(struct object *object, const struct object *under, uint32_t distance)
{
    object->root = under->root;
    object->storage = under->storage;
    object->offset = under->offset + distance;
    object->field = under->field + distance;
}

static void place_undefined(struct unit *unit, struct object *object)
{
    object->root = object;
    object->progress = PLACED;
    if (object->storage == STATIC || object->storage == AUTOMATIC) {
        append(unit, object, &unit->sizes[object->storage]);
    } else if (object->storage != DIRECT) {
        object->offset = object->field = object->position ? object->position - 1 : 0;
        object->index = object->storage == PARAMETER ? unit->parameter_count++ : 0;
        fits(unit, object);
    } else if (object->record->kind == RECORD && object->record->root) {
        append(unit, object, &object->record->record_size);
        lie_on(object, object->record, object->offset);
    } else {
        object->kind = BROKEN;
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than BASE_DEPTH_MAX. */
static void place_defined(struct unit *unit, struct object *object, int depth)
{
    if (object->progress == PLACED || object->kind == BROKEN)
        return;
    if (object->progress == BEING_PLACED || depth > BASE_DEPTH_MAX) {
        unit_error(unit, object->token->at, "DEF goes round in a circle here, or more than %d deep",
                   BASE_DEPTH_MAX);
        object->kind = BROKEN;
        return;
    }
    object->progress = BEING_PLACED;
    struct object *under =
        find_name(unit, object->base_name, HAS_STORAGE, "something with storage for DEF to lie on");
    if (under)
        place_defined(unit, under, depth + 1);
    object->progress = PLACED;
    if (!under || under->kind == BROKEN) {
        object->kind = BROKEN;
        return;
    }
    lie_on(object, under, object->position ? object->position - 1 : 0);
    if (fits(unit, object) && object->storage <= AUTOMATIC &&
        object->offset + extent_of(object) > unit->sizes[object->storage])
        unit->sizes[object->storage] = object->offset + (uint32_t)extent_of(object);
}

static void resolve_pointer_value(struct unit *unit, const struct object *pointer,
                                  struct initial_value *item)
{
    if (item->value->kind != TOKEN_NAME)
        return;
    if (pointer->pointer_kind == INSTRUCTION_POINTER) {
        item->named = find_name(unit, item->value, KIND(LABEL) | KIND(ENTRY_POINT), "a label");
        if (item->named)
            mark_target(unit, item->value, item->named->instruction);
        return;
    }
    if (pointer->pointer_kind == INVOCATION_POINTER) {
        unit_error(unit, item->value->at, "an invocation pointer cannot have an INIT");
        return;
    }
    item->named = find_name(unit, item->value, HAS_STORAGE, "something with storage to point to");
    if (item->named && item->named->storage > AUTOMATIC)
        unit_error(unit, item->value->at,
                   "INIT can point only to static or automatic storage; use SETSPP for %s",
                   item->value->text);
    else if (item->named && item->named->storage > pointer->storage)
        unit_error(unit, item->value->at,
                   "a static pointer cannot start out pointing to automatic storage; make it AUTO");
}

static void resolve_data(struct unit *unit, struct object *object)
{
    if (object->root == object && object->storage == BASED && object->base_name)
        object->base = find_name(unit, object->base_name, KIND(POINTER), "a pointer");
    if (object->initial && object->storage > AUTOMATIC) {
        unit_warning(unit, object->token->at,
                     "INIT does nothing here, since %s is neither static nor automatic",
                     object->token->text);
        object->initial = NULL;
    }
    if (object->kind != POINTER || !object->initial)
        return;
    if (object->offset % POINTER_SIZE || object->stride % POINTER_SIZE)
        unit_error(unit, object->token->at, "a pointer with an INIT must lie on a multiple of 16");
    for (struct initial_value *item = object->initial; item; item = item->next)
        resolve_pointer_value(unit, object, item);
}

static void resolve_list(struct unit *unit, struct object *list)
{
    list->index = unit->list_count++;
    for (struct reference *member = list->members; member < list->members + list->member_count;
         member++) {
        member->object = find_name(unit, member->token, KIND(SCALAR) | KIND(POINTER),
                                   "a scalar or a pointer that has storage");
        if (member->object && list->is_parameters &&
            (member->object->storage != PARAMETER || member->object->root != member->object))
            unit_error(unit, member->token->at,
                       "%s is in a parameter list, so it must be declared PARM",
                       member->token->text);
    }
    if (list->is_parameters && list->is_external && !unit->parameters)
        unit->parameters = list;
}

static void resolve_targets(struct unit *unit, struct object *list)
{
    for (struct reference *member = list->members; member < list->members + list->member_count;
         member++) {
        if (member->token->kind == TOKEN_NAME) {
            if (!(member->object = find_name(unit, member->token, KIND(LABEL), "a label")))
                continue;
            member->instruction = member->object->instruction;
        }
        mark_target(unit, member->token, member->instruction);
    }
}

static void resolve_description(struct unit *unit, struct object *description)
{
    struct reference *handler = &description->handler;
    if ((description->index = unit->description_count++) == MI_DESCRIPTIONS_MAX)
        unit_error(unit, description->token->at,
                   "a program may have at most %d exception descriptions", MI_DESCRIPTIONS_MAX);
    if (description->handler_kind == MI_HANDLER_EXTERNAL)
        handler->object = find_pointer(unit, handler->token, SYSTEM_POINTER);
    else if (description->handler_kind == MI_HANDLER_INTERNAL)
        handler->object = find_name(unit, handler->token, KIND(ENTRY_POINT), "an internal entry");
    else if (description->handler_kind == MI_HANDLER_BRANCH_POINT)
        handler->object = find_name(unit, handler->token, KIND(LABEL), "a label");
    if (handler->object && handler->object->kind != POINTER)
        mark_target(unit, handler->token, handler->object->instruction);
}

static void resolve_entry(struct unit *unit, struct object *entry)
{
    mark_target(unit, entry->token, entry->instruction);
    if (entry->base_name)
        entry->base = find_name(unit, entry->base_name, KIND(LIST), "a parameter list");
    if (entry->base_name && entry->base && !entry->base->is_parameters)
        unit_error(unit, entry->base_name->at, "%s must be declared PARM, to be an entry's list",
                   entry->base_name->text);
    if (entry->is_external && unit->entry)
        unit_error(unit, entry->token->at, "the program has an external entry already, on line %u",
                   unit->entry->token->at.line);
    else if (entry->is_external)
        unit->entry = entry;
}

void lay_out(struct unit *unit)
{
    unit->is_target = unit_allocate(unit, unit->instruction_count + 1);
    for (struct object *object = unit->objects; object; object = object->next)
        if ((KIND(object->kind) & HAS_STORAGE) && object->storage != DEFINED)
            place_undefined(unit, object);
    for (struct object *object = unit->objects; object; object = object->next)
        if (KIND(object->kind) & HAS_STORAGE)
            place_defined(unit, object, 0);

    for (struct object *object = unit->objects; object; object = object->next) {
        if (KIND(object->kind) & HAS_STORAGE)
            resolve_data(unit, object);
        else if (object->kind == LIST)
            resolve_list(unit, object);
        else if (object->kind == TARGETS)
            resolve_targets(unit, object);
        else if (object->kind == DESCRIPTION)
            resolve_description(unit, object);
        else if (object->kind == ENTRY_POINT)
            resolve_entry(unit, object);
        else if (object->kind == LABEL)
            mark_target(unit, object->token, object->instruction);
    }
    if (unit->entry && unit->entry->base)
        unit->parameters = unit->entry->base;
}
