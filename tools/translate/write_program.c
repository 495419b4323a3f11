/*
 * Writes a whole program as C: its storage and tables, the functions of its instructions, and its
 * entry.
 */
#include "translate/writer.h"

#include "translate/names.h"

#include <remi/ebcdic.h>
#include <remi/image.h>
#include <string.h>

#define OBJECT_NAME_SIZE 30

#define for_each_object(object) \
    for (const struct object *(object) = writer->unit->objects; (object); (object) = (object)->next)

static const char *text_of(struct writer *writer, const struct token *string)
{
    char *text = unit_allocate(writer->unit, string->size + 1);
    for (size_t i = 0; i < string->size; i++)
        text[i] = (char)mi_from_ebcdic(string->bytes[i]);
    return text;
}

/* What is no instruction belongs to a file that is not there, which reports leave out. */
static void emit_no_line(struct writer *writer)
{
    fputs("#line 1 \"<translated>\"\n", writer->stream);
}

static void write_constant(struct writer *writer, const struct object *constant)
{
    const struct initial_value *value = constant->initial;
    uint8_t *bytes = memset(unit_allocate(writer->unit, constant->type.size), MI_EBCDIC_BLANK,
                            constant->type.size);
    for (size_t i = 0; i < value->size * (value->repeats ? value->repeats : 1); i++)
        bytes[i] = value->bytes[i % value->size];
    emit(writer, "MIRT_TABLE char %s[] = %s;", c_name(writer, constant),
         c_string(writer, bytes, constant->type.size));
}

static bool has_internal_handlers(const struct writer *writer)
{
    for_each_object(object)
        if (object->handler_kind == MI_HANDLER_INTERNAL)
            return true;
    return false;
}

static void write_objects(struct writer *writer)
{
    emit(writer, "/* Where each object lies in its storage. Its name ends with its ODT number. */");
    emit(writer, "enum {");
    for_each_object(object)
        if (KIND(object->kind) & HAS_STORAGE)
            emit(writer, "%s = %u, %s", c_name(writer, object), object->offset,
                 c_comment(writer, describe_object(writer->unit, object)));
    emit(writer, "static_size = %u,", writer->unit->sizes[STATIC]);
    emit(writer, "automatic_size = %u,", writer->unit->sizes[AUTOMATIC]);
    emit(writer, "has_internal_handlers = %s,", has_internal_handlers(writer) ? "true" : "false");
    emit(writer, "};\n");
    emit(writer, "static uint8_t statics[static_size + 1], static_tags[static_size / "
                 "MIRT_POINTER_SIZE + 1];");
    for_each_object(object) {
        if (object->kind == CONSTANT && object->token->kind == TOKEN_NAME &&
            !has_written_too_much(writer, object->token))
            write_constant(writer, object);
        if (object->kind != TARGETS)
            continue;
        fprintf(writer->stream, "MIRT_TABLE uint16_t %s[] = {0", c_name(writer, object));
        for (size_t i = 0; i < object->member_count; i++)
            fprintf(writer->stream, ", 0x%04lX", object->members[i].instruction);
        emit(writer, "%s", "};");
    }
}

static const char *initial_fields(struct writer *writer, const struct object *object,
                                  const struct initial_value *item)
{
    if (object->kind != POINTER)
        return compose(writer, "MIRT_BYTES, %zu, %u, %s", item->size,
                       item->repeats ? item->repeats : 1,
                       c_string(writer, item->bytes, item->size));
    if (object->pointer_kind == INSTRUCTION_POINTER)
        return compose(writer, "MIRT_INSTRUCTION_ADDRESS, 0x%04X, 0, 0", item->named->instruction);
    if (item->named)
        return compose(writer, "MIRT_%s_ADDRESS, %s, 0, 0",
                       item->named->storage == STATIC ? "STATIC" : "AUTOMATIC",
                       c_name(writer, item->named));
    uint8_t name[OBJECT_NAME_SIZE];
    memcpy(memset(name, MI_EBCDIC_BLANK, sizeof name), item->value->bytes, item->value->size);
    return compose(writer, "MIRT_OBJECT_NAME, 0, 0, &(const struct mirt_name){0x%02X, 0x%02X, %s}",
                   object->object_type, object->object_subtype,
                   c_string(writer, name, sizeof name));
}

/* Where two pointers lie on one another, the later INIT holds, here as when the program runs. */
static void note_declared(struct writer *writer, const struct object *object,
                          const struct initial_value *item)
{
    uint32_t offset = object->offset + item->first * object->stride;
    if (object->kind == POINTER && object->pointer_kind != INSTRUCTION_POINTER && item->count == 1)
        writer->declared[object->storage][offset / POINTER_SIZE] = item->named;
}

static void write_initial_values(struct writer *writer, enum storage storage, const char *name)
{
    writer->declared[storage] = unit_allocate(
        writer->unit, (writer->unit->sizes[storage] / POINTER_SIZE + 1) * sizeof(struct object *));
    emit(writer, "\nstatic const struct mirt_initial %s[] = {", name);
    for_each_object(object) {
        if (object->kind == CONSTANT || object->storage != storage)
            continue;
        for (const struct initial_value *item = object->initial; item; item = item->next) {
            emit(writer, "{%s%s, %u, %u, %u, %s}, %s", c_name(writer, object),
                 item->first ? compose(writer, " + %u", item->first * object->stride) : "",
                 object->type.size, item->count, object->stride,
                 initial_fields(writer, object, item),
                 c_comment(writer, item->value ? item->value->text : "INIT"));
            note_declared(writer, object, item);
        }
    }
    emit(writer, "{0},");
    emit(writer, "};");
}

static void write_record(struct writer *writer, const char *name, const char *function)
{
    const struct unit *unit = writer->unit;
    const struct object *list = unit->parameters;
    size_t most = list ? list->member_count : 0;
    unsigned part_count = (unit->instruction_count + PART_SIZE - 1) / PART_SIZE;
    emit(writer, "\nvoid %s(void);", function);
    for (unsigned part = 1; part <= part_count; part++)
        emit(writer, "static mirt_part %s_part_%u;", function, part);
    fprintf(writer->stream, "static mirt_part *const parts[] = {");
    for (unsigned part = 1; part <= part_count; part++)
        fprintf(writer->stream, "%s_part_%u%s", function, part, part < part_count ? ", " : "};\n");
    emit(writer, "\nstatic struct mirt_program program = {");
    emit(writer, ".name = %s,", c_string(writer, name, strlen(name)));
    emit(writer, ".entry = %s,", function);
    emit(writer, ".least_arguments = %zu,",
         list && list->minimum >= 0 ? (size_t)list->minimum : most);
    emit(writer, ".most_arguments = %zu,", most);
    fprintf(writer->stream, "    .bound_parameters = (const uint16_t[]){");
    for (size_t i = 0; i < most; i++)
        fprintf(writer->stream, "%u, ", list->members[i].object->index);
    fprintf(writer->stream, "0},\n    .handler_instructions = (const uint16_t[]){");
    for_each_object(object)
        if (object->kind == DESCRIPTION)
            fprintf(writer->stream, "0x%04X, ",
                    object->handler.object ? object->handler.object->instruction : 0);
    fputs("0},\n", writer->stream);
    emit(writer, ".parts = parts,");
    emit(writer, ".parameter_count = %u,", unit->parameter_count);
    emit(writer, ".list_count = %u,", unit->list_count);
    emit(writer, ".automatic_size = automatic_size,");
    emit(writer, ".static_values = static_values,");
    emit(writer, ".statics = {.bytes = statics, .tags = static_tags, .size = static_size},");
    emit(writer, "};");
}

/* Where control can come into a function: at a target, or after an RTNEXCP that has unstacked. */
static bool *find_entries(struct writer *writer)
{
    const struct unit *unit = writer->unit;
    bool *is_entry = memcpy(unit_allocate(writer->unit, unit->instruction_count + 2),
                            unit->is_target, unit->instruction_count + 1);
    if (!has_internal_handlers(writer))
        return is_entry;
    for (const struct instruction *instruction = unit->instructions; instruction;
         instruction = instruction->next)
        is_entry[instruction->number + 1] |= is_named(instruction, " RTNEXCP ");
    return is_entry;
}

static void emit_label(struct writer *writer, unsigned number,
                       const struct instruction *instruction)
{
    emit_line_number(writer, instruction->first->at);
    fprintf(writer->stream, "at_%04X:\n", number);
}

/* Returns the instruction after the part's last. */
static const struct instruction *write_part(struct writer *writer,
                                            const struct instruction *instruction, unsigned part,
                                            const char *function, const bool *is_entry)
{
    unsigned first = part * PART_SIZE + 1, count = writer->unit->instruction_count;
    unsigned last = first + PART_SIZE - 1 < count ? first + PART_SIZE - 1 : count;
    emit(writer, "%s", "");
    emit_no_line(writer);
    emit(writer,
         "static unsigned %s_part_%u(struct mirt_frame *frame, unsigned start) { MIRT_BEGIN_PART;",
         function, part + 1);
    writer->indent++;
    emit_no_line(writer);
    fprintf(writer->stream, "    switch (start) {");
    for (unsigned number = first; number <= last; number++)
        if (is_entry[number])
            fprintf(writer->stream, " case 0x%04X: goto at_%04X;", number, number);
    fputs(" }\n", writer->stream);

    for (; instruction && instruction->number <= last; instruction = instruction->next) {
        /* A built-in takes several numbers, and a jump into their midst goes on after it. */
        for (; first <= instruction->number; first++)
            if (is_entry[first])
                emit_label(writer, first, instruction);
        if (!has_written_too_much(writer, instruction->first))
            write_instruction(writer, instruction);
    }
    emit_no_line(writer);
    for (; first <= last; first++)
        if (is_entry[first])
            fprintf(writer->stream, "at_%04X: ", first);
    fprintf(writer->stream, "    return 0x%04X; }\n", last < count ? last + 1 : 0);
    writer->indent--;
    return instruction;
}

static const char *external_handler(struct writer *writer, const struct object *description)
{
    char *name = (char *)text_of(writer, description->handler.object->initial->value);
    for (size_t length = strlen(name); length && name[length - 1] == ' ';)
        name[--length] = '\0';
    return c_program_name(writer->unit, name);
}

/* Descriptions that go to the same label share a branch point, whose number is the first one's. */
static const struct object *first_with_handler(struct writer *writer,
                                               const struct object *description)
{
    const struct object *first = writer->unit->objects;
    while (first->kind != DESCRIPTION || first->handler.object != description->handler.object)
        first = first->next;
    return first;
}

static const char *internal_handler(struct writer *writer, const struct object *description,
                                    const char *function)
{
    return compose(writer, "%s_entry_%s", function, c_name(writer, description->handler.object));
}

static const char *description_parts(struct writer *writer, const struct object *description,
                                     const char *function)
{
    static const char *const states[] = {[MI_STATE_IGNORE >> 5] = "MI_IGNORE",
                                         [MI_STATE_DISABLE >> 5] = "MI_DISABLE",
                                         [MI_STATE_RESIGNAL >> 5] = "MI_RESIGNAL",
                                         [MI_STATE_DEFER >> 5] = "MI_DEFER",
                                         [MI_STATE_HANDLE >> 5] = NULL};
    const char *parts = "";
    if (description->handler_kind == MI_HANDLER_EXTERNAL)
        parts = compose(writer, ", MI_EXTERNAL(%s)", external_handler(writer, description));
    else if (description->handler_kind == MI_HANDLER_INTERNAL)
        parts =
            compose(writer, ", MI_INTERNAL(%s)", internal_handler(writer, description, function));
    else if (description->handler_kind == MI_HANDLER_BRANCH_POINT)
        parts = compose(writer, ", MI_BRANCH(%u)", first_with_handler(writer, description)->index);
    if (states[description->state >> 5])
        parts = compose(writer, "%s, %s", parts, states[description->state >> 5]);
    if (description->compare)
        parts = compose(
            writer, "%s, MI_COMPARE(%s)", parts,
            c_string(writer, text_of(writer, description->compare), description->compare->size));
    return parts;
}

/* An external handler that the image lacks is null, which the kernel cannot invoke (INV-7). */
static void write_descriptions(struct writer *writer, const char *function)
{
    for_each_object(object) {
        if (object->handler_kind == MI_HANDLER_EXTERNAL &&
            strcmp(external_handler(writer, object), function) != 0)
            emit(writer, "\nvoid %s(void) __attribute__((weak));",
                 external_handler(writer, object));
        if (object->handler_kind != MI_HANDLER_INTERNAL ||
            first_with_handler(writer, object) != object)
            continue;
        emit(writer, "%s", "");
        emit_no_line(writer);
        emit(writer, "static void %s(void) { mirt_run_internal_handler(0x%04X); }",
             internal_handler(writer, object, function), object->handler.object->instruction);
    }
    fprintf(writer->stream, "\nMI_DESCRIBE(%s", function);
    for_each_object(object) {
        if (object->kind != DESCRIPTION)
            continue;
        fprintf(writer->stream, ",\n    %s MI_ON(MI_IDS(", c_comment(writer, object->token->text));
        for (size_t i = 0; i < object->id_count; i++)
            fprintf(writer->stream, "%s0x%04X", i ? ", " : "", object->ids[i]);
        fprintf(writer->stream, ")%s)", description_parts(writer, object, function));
    }
    fputs(");\n\n", writer->stream);
}

/* It has its label's line, in a file whose name is changed so that gdb sets no breakpoint here. */
static void write_branch_point(struct writer *writer, const struct object *description)
{
    const struct object *label = description->handler.object;
    struct source elsewhere = {.path = compose(writer, "<%s>", label->token->at.source->path)};
    emit_line_number(writer, (struct position){&elsewhere, .line = label->token->at.line});
    emit(writer, "MIRT_BRANCH_POINT(%u, 0x%04X); %s", description->index, label->instruction,
         c_comment(writer, label->token->text));
}

/* Branch points are passed before the first instruction, so descriptions hold from the start. */
static void write_entry(struct writer *writer, const char *function)
{
    const struct unit *unit = writer->unit;
    emit_no_line(writer);
    emit(writer, "MIRT_PROGRAM(%s) {", function);
    emit(writer, "MIRT_ENTER(%s);", unit->parameter_count || unit->list_count ? "true" : "false");
    for_each_object(object)
        if (object->handler_kind == MI_HANDLER_BRANCH_POINT &&
            first_with_handler(writer, object) == object)
            write_branch_point(writer, object);
    emit_no_line(writer);
    if (has_internal_handlers(writer))
        emit(writer, "MIRT_MAIN_LINE;");
    emit(writer, "MIRT_RUN(0x%04X);", unit->entry ? unit->entry->instruction : 1);
    emit(writer, "}");
}

void write_c(struct unit *unit, FILE *stream)
{
    struct writer *writer = &(struct writer){.unit = unit, .stream = stream};
    const char *name = program_name(unit), *function = c_program_name(unit, name);
    emit(writer, "%s",
         c_comment(writer,
                   compose(writer, "%s, as `remi translate` made it from %s.", name, unit->path)));
    emit(writer,
         "/* A handler that used a vector register would make the kernel save them all. */");
    emit(writer, "#pragma GCC target(\"general-regs-only\")");
    emit(writer, "#include <mi/translated_instructions.h>\n");
    write_objects(writer);
    write_initial_values(writer, STATIC, "static_values");
    write_initial_values(writer, AUTOMATIC, "automatic_values");
    write_record(writer, name, function);

    const bool *is_entry = find_entries(writer);
    const struct instruction *instruction = unit->instructions;
    for (unsigned part = 0; part * PART_SIZE < unit->instruction_count; part++)
        instruction = write_part(writer, instruction, part, function, is_entry);
    write_descriptions(writer, function);
    write_entry(writer, function);
    write_names(writer, name, function);
}
