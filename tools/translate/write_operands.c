/*
 * Writes the C that finds an operand. What lies at a known place in static or automatic storage
 * needs no code at all. Anything else is checked as it is found.
 */
#include "translate/writer.h"

#include <ctype.h>
#include <string.h>

/* NOLINTBEGIN(misc-no-recursion): a pointer may itself be based, but only BASE_DEPTH_MAX deep. */

/* Which part of an object is meant. */
struct part {
    const char *offset, *length;
    int64_t known_offset, known_length; /* or -1 */
    bool is_inside;
};

static struct part known_part(struct writer *writer, int64_t offset, int64_t length)
{
    return (struct part){offset ? compose(writer, " + %ld", offset) : "",
                         compose(writer, "%ld", length), offset, length, true};
}

/* An integer that is used as bytes has just one, if that will hold it. */
static bool is_one_byte(const struct object *object, int64_t *value)
{
    return object->token->kind == TOKEN_INTEGER && constant_value(object, value) &&
           *value >= INT8_MIN && *value <= UINT8_MAX;
}

static struct part whole_of(struct writer *writer, const struct operand *operand)
{
    int role = tolower(operand->role);
    int64_t value;
    if (role == ROLE_ADDRESS)
        return known_part(writer, 0, 0);
    if ((role == ROLE_BYTES || role == ROLE_DATA) && is_one_byte(operand->object, &value))
        return known_part(writer, 1, 1);
    bool takes_all = role == ROLE_ARRAY || role == ROLE_STORAGE;
    return known_part(writer, 0,
                      takes_all ? (int64_t)extent_of(operand->object) : operand->object->type.size);
}

static struct part emit_element(struct writer *writer, const struct operand *operand)
{
    const struct object *array = operand->object;
    int64_t index, size = tolower(operand->role) == ROLE_ADDRESS ? 0 : array->type.size;
    if (constant_value(operand->index->object, &index) && index >= array->low &&
        index <= array->high)
        return known_part(writer, (index - array->low) * array->stride, size);
    const char *number = emit_integer(writer, operand->index);
    if (!writer->is_off[CHECK_SUBSCRIPTS])
        emit(writer, "MIRT_CHECK(%s >= %ld && %s <= %ld, MI_RANGE);", number, array->low, number,
             array->high);
    return (struct part){compose(writer, " + (%s - %ld) * %u", number, array->low, array->stride),
                         compose(writer, "%ld", size), -1, size, !writer->is_off[CHECK_SUBSCRIPTS]};
}

static struct part emit_substring(struct writer *writer, const struct operand *operand)
{
    int64_t start, length, size = operand->object->type.size;
    bool is_address = tolower(operand->role) == ROLE_ADDRESS;
    if (constant_value(operand->index->object, &start) &&
        constant_value(operand->length->object, &length) && start >= 1 && length >= 0 &&
        start - 1 + length <= size)
        return known_part(writer, start - 1, is_address ? 0 : length);
    const char *first = emit_integer(writer, operand->index),
               *count = emit_integer(writer, operand->length);
    bool is_checked = !writer->is_off[CHECK_SUBSTRINGS] || operand->object->kind == CONSTANT;
    if (is_checked)
        emit(writer, "MIRT_CHECK(%s >= 1 && %s >= 0 && %s - 1 + %s <= %ld, MI_RANGE);", first,
             count, first, count, size);
    return (struct part){compose(writer, " + %s - 1", first), is_address ? "0" : count, -1, -1,
                         is_checked};
}

static struct bytes in_variable(struct writer *writer, const char *name)
{
    return (struct bytes){name, compose(writer, "%s.at", name), compose(writer, "%s.length", name),
                          .is_variable = true};
}

struct bytes emit_variable(struct writer *writer, struct bytes bytes)
{
    if (bytes.is_variable)
        return bytes;
    const char *name = new_temporary(writer, "place");
    emit(writer, "struct mirt_place %s = %s;", name, bytes.place);
    return in_variable(writer, name);
}

static struct bytes of_constant(struct writer *writer, const struct object *constant,
                                struct part part)
{
    const char *text = constant->token->kind == TOKEN_NAME
                           ? c_name(writer, constant)
                           : c_string(writer, constant->initial->bytes, constant->type.size);
    const char *offset = *part.offset ? part.offset + strlen(" + ") : "0";
    return (struct bytes){compose(writer, "MIRT_CONSTANT(%s, %s, %s)", text, offset, part.length),
                          compose(writer, "(const uint8_t *)%s%s", text, part.offset),
                          .length = part.length};
}

static struct bytes in_own_storage(struct writer *writer, const struct object *object,
                                   struct part part)
{
    bool is_static = object->storage == STATIC;
    const char *offset = compose(writer, "%s%s", c_name(writer, object), part.offset);
    struct bytes bytes = {
        compose(writer, "MIRT_%s(%s, %s)", is_static ? "STATIC" : "AUTOMATIC", offset, part.length),
        compose(writer, "%s + %s", is_static ? "statics" : "automatics", offset),
        .length = part.length};
    if (part.known_offset >= 0) {
        bytes.tags = is_static ? "static_tags" : "automatic_tags";
        bytes.start = object->offset + (uint32_t)part.known_offset;
        bytes.end = bytes.start + (uint32_t)part.known_length;
    }
    return bytes;
}

/* The start of the call that finds it, up to the offset. */
static const char *emit_finder(struct writer *writer, const struct operand *operand,
                               const char *name)
{
    const struct object *object = operand->object;
    if (operand->base || object->storage == BASED) {
        struct operand own = {OPERAND_OBJECT, .object = object->root->base, .role = ROLE_POINTER};
        return compose(writer, "mirt_based(&%s, %s", name,
                       emit_bytes(writer, operand->base ? operand->base : &own, NULL).place);
    }
    if (object->storage == IN_PCO)
        return compose(writer, "mirt_in_pco(&%s", name);
    if (object->storage == PARAMETER)
        return compose(writer, "mirt_parameter(&%s, frame, %u", name, object->root->index);
    return compose(writer, "mirt_within(&%s, (uint32_t)(uintptr_t)&%s", name,
                   object->storage == STATIC ? "program.statics" : "frame->automatic");
}

struct bytes emit_bytes(struct writer *writer, const struct operand *operand, const char *limit)
{
    if (operand->kind == OPERAND_NULL)
        return (struct bytes){.place = "MIRT_NULL"};
    const struct object *object = operand->object;
    struct part part = operand->length  ? emit_substring(writer, operand)
                       : operand->index ? emit_element(writer, operand)
                                        : whole_of(writer, operand);
    if (object->kind == CONSTANT)
        return of_constant(writer, object, part);
    if (!operand->base && object->storage <= AUTOMATIC && part.is_inside)
        return in_own_storage(writer, object, part);

    /* A based string is often declared as long as can be, and only its start is used. */
    const char *name = new_temporary(writer, "place"), *finder = emit_finder(writer, operand, name);
    const char *length =
        limit ? compose(writer, "MIRT_SHORTER(%s, %s)", part.length, limit) : part.length;
    const char *offset = operand->base && object->field != object->offset
                             ? compose(writer, "%u", object->field)
                             : c_name(writer, object);
    emit(writer, "struct mirt_place %s;", name);
    emit(writer, "MIRT_DO(%s, %s%s, %s));", finder, offset, part.offset, length);
    struct bytes bytes = in_variable(writer, name);
    bytes.can_move = true;
    return bytes;
}

bool is_narrow(const struct operand *operand)
{
    struct type type = operand->object->type;
    if (operand->object->kind == POINTER || type.kind == FLOAT)
        return false;
    return is_decimal(type) ? type.digits <= NARROW_DIGITS : type.size <= sizeof(int32_t);
}

const char *binary_name(struct writer *writer, struct type type)
{
    return compose(writer, "%sint%u", type.kind == SIGNED ? "" : "u", 8 * type.size);
}

const char *decimal_name(struct type type)
{
    return type.kind == PACKED ? "packed" : "zoned";
}

const char *emit_narrow_load(struct writer *writer, const struct operand *operand)
{
    struct type type = operand->object->type;
    int64_t known;
    if (constant_value(operand->object, &known))
        return compose(writer, known < 0 ? "(%ldL)" : "%ldL", known);
    const char *at = emit_bytes(writer, operand, NULL).at, *name = new_temporary(writer, "number");
    if (!is_decimal(type) && type.size == 1)
        emit(writer, "int64_t %s = *(%s);", name, at);
    else if (!is_decimal(type))
        emit(writer, "int64_t %s = mirt_get_%s(%s);", name, binary_name(writer, type), at);
    else
        emit(writer, "int64_t %s = mirt_get_%s(%s, %u);", name, decimal_name(type), at,
             type.digits);
    if (is_decimal(type) && writer->is_off[CHECK_DECIMAL_DATA])
        emit(writer, "%s = %s == MIRT_NOT_DECIMAL ? 0 : %s;", name, name, name);
    else if (is_decimal(type))
        emit(writer, "MIRT_CHECK(%s != MIRT_NOT_DECIMAL, MI_DECIMAL_DATA);", name);
    return name;
}

const char *emit_integer(struct writer *writer, const struct operand *operand)
{
    if (operand->kind == OPERAND_NULL)
        return "0";
    if (is_narrow(operand) && !operand->object->type.scale && operand->object->type.digits < 10)
        return emit_narrow_load(writer, operand);
    const char *place = emit_bytes(writer, operand, NULL).place,
               *name = new_temporary(writer, "number");
    emit(writer, "int64_t %s;", name);
    emit(writer, "MIRT_DO(mirt_load_integer(&%s, %s, %s));", name, place,
         c_type(writer, operand->object->type));
    return name;
}

/* NOLINTEND(misc-no-recursion) */

/* If the operand is a data pointer, this gives what it points to. */
struct bytes emit_data(struct writer *writer, const struct operand *operand, const char **type)
{
    struct bytes bytes = emit_bytes(writer, operand, NULL);
    *type = c_type(writer, operand->object->type);
    if (operand->object->kind != POINTER)
        return bytes;
    const char *name = new_temporary(writer, "place");
    *type = new_temporary(writer, "type");
    emit(writer, "struct mirt_place %s;", name);
    emit(writer, "struct mirt_type %s;", *type);
    emit(writer, "MIRT_DO(mirt_data(&%s, &%s, %s));", name, *type, bytes.place);
    bytes = in_variable(writer, name);
    bytes.can_move = true;
    return bytes;
}

/* What the pointer at this place in the program's own storage was declared to point to. */
static const char *declared_place(struct writer *writer, enum storage storage, uint32_t offset)
{
    const struct object *named = writer->declared[storage][offset / POINTER_SIZE];
    if (!named || named->offset % POINTER_SIZE)
        return "MIRT_NULL";
    const char *name = c_name(writer, named);
    return named->storage == STATIC
               ? compose(writer, "MIRT_STATIC(%s, static_size - %s)", name, name)
               : compose(writer, "MIRT_AUTOMATIC(%s, automatic_size - %s)", name, name);
}

const char *emit_pointer(struct writer *writer, const struct operand *operand)
{
    struct bytes bytes = emit_bytes(writer, operand, NULL);
    if (bytes.tags && bytes.start % POINTER_SIZE == 0)
        return compose(writer, "MIRT_SLOT(%s[%u], %s, %s)", bytes.tags, bytes.start / POINTER_SIZE,
                       bytes.at, declared_place(writer, operand->object->storage, bytes.start));
    const char *name = new_temporary(writer, "pointer");
    emit(writer, "struct mirt_slot %s;", name);
    emit(writer, "MIRT_DO(mirt_find_slot(&%s, %s));", name, bytes.place);
    return name;
}

void emit_clearing_tags(struct writer *writer, struct bytes bytes)
{
    if (!bytes.tags)
        emit(writer, "mirt_clear_tags(%s);", bytes.place);
    for (uint32_t tag = bytes.start / POINTER_SIZE; bytes.tags && tag * POINTER_SIZE < bytes.end;
         tag++)
        emit(writer, "%s[%u] = false;", bytes.tags, tag);
}

/* One number counts as an array of one. */
const char *emit_array(struct writer *writer, const struct operand *operand)
{
    const struct object *array = operand->object;
    struct bytes all = emit_variable(writer, emit_bytes(writer, operand, NULL));
    emit(writer, "%s = %u;", all.length, array->type.size);
    return compose(writer, "(struct mirt_array){%s, %u, %u}", all.place,
                   operand->index ? 1 : element_count(array), array->stride);
}

/* Only the members that a variable list has now are looked for. */
const char *emit_list(struct writer *writer, const struct operand *operand)
{
    const struct object *list = operand->object;
    if (!list || !list->member_count)
        return "(struct mirt_list){0, 0}";
    const char *members = new_temporary(writer, "members"),
               *count = compose(writer, "%zu", list->member_count);
    emit(writer, "struct mirt_place %s[%s];", members, count);
    if (list->minimum >= 0) {
        count = new_temporary(writer, "count");
        emit(writer, "unsigned %s = mirt_list_length(frame, %u, %zu);", count, list->index,
             list->member_count);
    }
    for (size_t i = 0; i < list->member_count; i++) {
        bool is_optional = list->minimum >= 0 && i >= (size_t)list->minimum;
        struct operand member = {OPERAND_OBJECT, .object = list->members[i].object,
                                 .role = ROLE_ADDRESS};
        if (is_optional)
            emit(writer, "if (%s > %zu) {", count, i);
        emit(writer, "%s[%zu] = %s;", members, i, emit_bytes(writer, &member, NULL).place);
        if (is_optional)
            emit(writer, "}");
    }
    return compose(writer, "(struct mirt_list){%s, %s}", members, count);
}

const char *c_type(struct writer *writer, struct type type)
{
    static const char *const kinds[] = {
        [SIGNED] = "SIGNED", [FLOAT] = "FLOAT",         [ZONED] = "ZONED",
        [PACKED] = "PACKED", [CHARACTER] = "CHARACTER", [UNSIGNED] = "UNSIGNED"};
    if (is_decimal(type))
        return compose(writer, "MIRT_DECIMAL(%s, %u, %u)", kinds[type.kind], type.digits,
                       type.scale);
    return compose(writer, "MIRT_TYPE(%s, %u)", kinds[type.kind],
                   type.size <= STRING_BYTES_MAX ? type.size : 0);
}
