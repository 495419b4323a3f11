/* Writes the C for one instruction: its operands, its work, and then its conditions. */
#include "translate/writer.h"

#include <ctype.h>
#include <string.h>

/* Within one function it is a goto. Otherwise the function returns, and says where to go on. */
static const char *jump_to(struct writer *writer, int64_t target)
{
    bool is_near = (target - 1) / PART_SIZE == (writer->instruction->number - 1) / PART_SIZE;
    return compose(writer, is_near ? "goto at_%04lX;" : "return 0x%04lX;", target);
}

/* An expression for the number of the instruction that a target names. */
static const char *emit_target(struct writer *writer, const struct operand *target)
{
    if (target->instruction)
        return compose(writer, "0x%04lX", target->instruction);
    if (target->object->kind == TARGETS) {
        const char *index = emit_integer(writer, target->index);
        emit(writer, "MIRT_CHECK(%s >= 1 && %s <= %zu, MI_RANGE);", index, index,
             target->object->member_count);
        return compose(writer, "%s[%s]", c_name(writer, target->object), index);
    }
    const char *pointer = emit_bytes(writer, target, NULL).place,
               *name = new_temporary(writer, "target");
    emit(writer, "unsigned %s;", name);
    emit(writer, "MIRT_DO(mirt_target(&%s, frame, %s));", name, pointer);
    return name;
}

static void emit_branch(struct writer *writer, const struct operand *target)
{
    if (target->instruction)
        emit(writer, "%s", jump_to(writer, target->instruction));
    else
        emit(writer, "return %s;", emit_target(writer, target));
}

static const char *test_of(struct writer *writer, const struct condition *condition,
                           struct groups groups)
{
    const char *test = groups.tests[__builtin_ctz(condition->group)];
    return condition->is_negated ? compose(writer, "!(%s)", test) : test;
}

/* Indicators are found before the work is done, so that a retry does not do it twice. */
static void emit_conditions(struct writer *writer, struct groups groups)
{
    const struct instruction *instruction = writer->instruction;
    for (unsigned i = 0; i < instruction->condition_count; i++) {
        const struct condition *condition = &instruction->conditions[i];
        if (instruction->branches) {
            emit(writer, "if (%s) {", test_of(writer, condition, groups));
            emit_branch(writer, &condition->target);
            emit(writer, "}");
        } else {
            emit(writer, "mirt_set_indicator(%s, %s);", writer->indicators[i].place,
                 test_of(writer, condition, groups));
        }
    }
}

static struct bytes emit_at_most(struct writer *writer, const struct operand *operand,
                                 const char *limit)
{
    const char *type;
    return is_data_pointer(operand) ? emit_data(writer, operand, &type)
                                    : emit_bytes(writer, operand, limit);
}

/*
 * These touch only the shorter length, so neither operand need be there beyond it. One whose length
 * is known only when it runs is found first.
 */
static void emit_shorter_pair(struct writer *writer, const char *arguments[2])
{
    const struct operand *operands = writer->instruction->operands;
    bool pads = writer->instruction->operand_count == 3;
    int first = !pads && known_length(&operands[1]) < 0 && known_length(&operands[0]) >= 0;
    int64_t other = pads ? -1 : known_length(&operands[!first]);
    struct bytes bytes =
        emit_at_most(writer, &operands[first], other < 0 ? NULL : compose(writer, "%ld", other));
    arguments[first] = bytes.place;
    arguments[!first] = emit_at_most(writer, &operands[!first], bytes.length).place;
}

static const char *emit_argument(struct writer *writer, const struct operand *operand)
{
    const char *type;
    switch (tolower(operand->role)) {
    case ROLE_INTEGER:
    case ROLE_IMMEDIATE:
        return emit_integer(writer, operand);
    case ROLE_RESULT:
        emit(writer, "int64_t value;");
        return "&value";
    case ROLE_DATA:
        return emit_data(writer, operand, &type).place;
    case ROLE_TYPED: {
        struct bytes bytes = emit_bytes(writer, operand, NULL);
        return compose(writer, "%s, %s", bytes.place,
                       operand->length
                           ? compose(writer,
                                     "MIRT_TYPE(CHARACTER, (uint16_t)MIRT_SHORTER(%s, UINT16_MAX))",
                                     bytes.length)
                           : c_type(writer, operand->object->type));
    }
    case ROLE_ARRAY:
        return emit_array(writer, operand);
    case ROLE_LIST:
        return emit_list(writer, operand);
    case ROLE_DESCRIPTION:
        return compose(writer, "%u", operand->object->index + 1);
    case ROLE_RETURN_LIST:
        return compose(writer, "%zu", operand->object ? operand->object->member_count : 0);
    default:
        return emit_bytes(writer, operand, NULL).place;
    }
}

/* Calls the run time's function for the instruction, with `first` before the operands. */
static void emit_routine(struct writer *writer, const char *first)
{
    const struct instruction *instruction = writer->instruction;
    const struct operand *operands = instruction->operands;
    const char *arguments[OPERANDS_MAX] = {0}, *name = instruction->operation->name;
    if (is_named(instruction, " CPYBLA CPYBOLA CMPBLA CPYBLAP CPYBOLAP CPYBWP ") &&
        operands[1].object)
        emit_shorter_pair(writer, arguments);
    char *function = compose(writer, "%s", name + (name[0] == '%'));
    for (char *letter = function; *letter; letter++)
        *letter = (char)tolower(*letter);
    for (unsigned i = 0; i < instruction->operand_count; i++)
        first = compose(writer, "%s%s%s", first, *first ? ", " : "",
                        arguments[i] ? arguments[i] : emit_argument(writer, &operands[i]));
    emit(writer, "MIRT_DO(mirt_%s(%s));", function, first);
    if (instruction->operand_count && tolower(operands[0].role) == ROLE_RESULT)
        emit_result(writer, &operands[0], "value");
}

static void emit_trap(struct writer *writer)
{
    emit(writer, "struct mirt_trap trap;");
    emit_routine(writer, "frame, &trap");
    emit(writer, "MIRT_ISSUE(trap);");
}

/* There is no stack: the pointer is all that remembers where to go back to. */
static void emit_calli(struct writer *writer)
{
    const struct instruction *instruction = writer->instruction;
    const struct object *entry = instruction->operands[0].object;
    size_t count = entry->base ? entry->base->member_count : 0;
    if (count)
        emit(writer, "struct mirt_list list = %s;", emit_list(writer, &instruction->operands[1]));
    emit(writer, "MIRT_DO(mirt_setip(frame, %s, 0x%04X));",
         emit_bytes(writer, &instruction->operands[2], NULL).place, instruction->number + 1);
    for (size_t i = 0; i < count; i++)
        emit(writer, "mirt_bind(frame, %u, list, %zu);", entry->base->members[i].object->index, i);
    emit(writer, "%s", jump_to(writer, entry->instruction));
}

static void emit_control(struct writer *writer)
{
    const struct instruction *instruction = writer->instruction;
    const struct operand *operands = instruction->operands;
    if (is_named(instruction, " B ")) {
        emit_branch(writer, &operands[0]);
    } else if (is_named(instruction, " CALLI ")) {
        emit_calli(writer);
    } else if (is_named(instruction, " CALLX ")) {
        emit_trap(writer);
        if (operands[2].object)
            emit(writer, "if (trap.result) return %s[trap.result];",
                 c_name(writer, operands[2].object));
    } else if (is_named(instruction, " SIGEXCP ")) {
        const char *attributes = emit_pointer(writer, &operands[0]);
        emit(writer, "MIRT_SIGEXCP(%s, %s);", attributes, emit_pointer(writer, &operands[1]));
    } else if (is_named(instruction, " RETEXCPD ")) {
        const char *receiver = emit_pointer(writer, &operands[0]);
        emit(writer, "MIRT_RETEXCPD(%s, %s);", receiver,
             emit_bytes(writer, &operands[1], NULL).place);
    } else if (is_named(instruction, " RTNEXCP ")) {
        emit(writer, "MIRT_RTNEXCP(%s);", emit_pointer(writer, &operands[0]));
    } else if (is_named(instruction, " SETIP ")) {
        const char *pointer = emit_bytes(writer, &operands[0], NULL).place;
        emit(writer, "MIRT_DO(mirt_setip(frame, %s, %s));", pointer,
             emit_target(writer, &operands[1]));
    } else if (is_named(instruction, " SETALLEN ")) {
        const struct object *list = operands[0].object;
        emit(writer, "MIRT_DO(mirt_setallen(frame, %u, %s, %d, %zu));", list->index,
             emit_integer(writer, &operands[1]), list->minimum, list->member_count);
    } else {
        emit(writer, "if (MIRT_TRAP(TRAP_RTX, \"D\"(0L)) == TRAP_RETRIED) goto again;");
    }
}

/*
 * For subscripts and substrings, 1 checks and the last choice restores. For the others, 1
 * suppresses.
 */
static void override(struct writer *writer, const struct instruction *instruction)
{
    int64_t check, choice;
    if (!is_named(instruction, " OVRPGATR ") ||
        !constant_value(instruction->operands[0].object, &check) ||
        !constant_value(instruction->operands[1].object, &choice) || check < CHECK_SUBSCRIPTS ||
        check > CHECK_DECIMAL_DATA)
        return;
    writer->is_off[check] = check > CHECK_SUBSTRINGS
                                ? choice == 1
                                : choice == 2 || (choice == 3 && check == CHECK_SUBSCRIPTS);
}

static struct groups emit_work(struct writer *writer)
{
    enum translation translation = writer->instruction->operation->translation;
    if (translation == ARITHMETIC)
        return emit_arithmetic(writer);
    if (translation == TRAP)
        emit_trap(writer);
    else if (translation == CONTROL)
        emit_control(writer);
    else
        emit_routine(writer, translation == FRAME_ROUTINE ? "frame" : "");
    if (writer->instruction->condition_count)
        emit(writer, "unsigned group = outcome;");
    if (writer->instruction->condition_count && is_named(writer->instruction, " SIGEXCP "))
        emit(writer, "if (!group) goto done; /* a handler ran, so there is no condition */");
    return groups_in(writer, "group");
}

void write_instruction(struct writer *writer, const struct instruction *instruction)
{
    if (!instruction->number) {
        override(writer, instruction);
        return;
    }
    writer->instruction = instruction;
    writer->temporaries = 0;
    emit(writer, "%s",
         c_comment(writer, unit_spell(writer->unit, instruction->first, instruction->end)));
    emit_line_number(writer, instruction->first->at);
    emit(writer, "MIRT_INSTRUCTION(0x%04X,", instruction->number);
    writer->indent++;
    for (unsigned i = 0; instruction->indicates && i < instruction->condition_count; i++)
        writer->indicators[i] = emit_bytes(writer, &instruction->conditions[i].target, NULL);
    emit_conditions(writer, emit_work(writer));
    writer->indent--;
    emit(writer, ")");
}
