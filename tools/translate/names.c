/* Looks a name up where it is used, and says so if it is the wrong kind of thing. */
#include "translate/names.h"

#include <string.h>

const char *pointer_noun(enum pointer_kind kind)
{
    static const char *const nouns[] = {
        [ANY_POINTER] = "a pointer",
        [SYSTEM_POINTER] = "a system pointer",
        [SPACE_POINTER] = "a space pointer",
        [DATA_POINTER] = "a data pointer",
        [INSTRUCTION_POINTER] = "an instruction pointer",
        [INVOCATION_POINTER] = "an invocation pointer",
    };
    return nouns[kind];
}

const char *describe_object(struct unit *unit, const struct object *object)
{
    static const char *const nouns[] = {
        [BROKEN] = "",
        [RECORD] = "a DCL SPC",
        [LIST] = "an operand list",
        [TARGETS] = "a list of labels",
        [DESCRIPTION] = "an exception description",
        [ENTRY_POINT] = "an entry",
        [LABEL] = "a label",
    };
    if (object->kind == CONSTANT)
        return unit_format(unit, "a %s constant", type_name(unit, object->type));
    if (object->kind == SCALAR)
        return type_name(unit, object->type);
    return object->kind == POINTER ? pointer_noun(object->pointer_kind) : nouns[object->kind];
}

void report_wrong_kind(struct unit *unit, const struct token *token, const struct object *object,
                       const char *wanted)
{
    unit_error(unit, token->at, "%.60s is %s, but this needs %s", token->text,
               describe_object(unit, object), wanted);
}

static bool looks_like_fraction(const char *name)
{
    return strspn(name, "+-0123456789.") == strlen(name) && strpbrk(name, "0123456789");
}

struct object *find_name(struct unit *unit, const struct token *name, unsigned kinds,
                         const char *wanted)
{
    struct object *object = unit_find(unit, name->text);
    if (!object && looks_like_fraction(name->text))
        unit_error(unit, name->at, "%s is not declared; for the number, write P'%s'", name->text,
                   name->text);
    else if (!object)
        unit_error(unit, name->at, "%s is not declared", name->text);
    else if (object->kind != BROKEN && !(KIND(object->kind) & kinds))
        report_wrong_kind(unit, name, object, wanted);
    return object && object->kind != BROKEN && (KIND(object->kind) & kinds) ? object : NULL;
}

struct object *find_pointer(struct unit *unit, const struct token *name, enum pointer_kind kind)
{
    struct object *pointer = find_name(unit, name, KIND(POINTER), pointer_noun(kind));
    if (!pointer || pointer->pointer_kind == kind || pointer->pointer_kind == ANY_POINTER)
        return pointer;
    report_wrong_kind(unit, name, pointer, pointer_noun(kind));
    return NULL;
}

bool mark_target(struct unit *unit, const struct token *token, int64_t instruction)
{
    if (instruction >= 1 && instruction <= unit->instruction_count)
        return unit->is_target[instruction] = true;
    unit_error(unit, token->at, "this goes outside the program, whose instructions are 1 to %u",
               unit->instruction_count);
    return false;
}
