/*
 * A listing, with the numbers that IBM's compiler would give: each instruction's, its code as
 * 2-byte words, and the ODT number of each object.
 */
#include "translate/names.h"

#include "qemu/host/text.h"

#include <string.h>

#define FIRST_OFFSET 4
#define WORDS_MAX (2 + 4 * (OPERANDS_MAX + CONDITIONS_MAX))
#define WORDS_IN_COLUMN 6

/* What is added to an op code. */
enum {
    SHORT_FORM = 0x0100,
    ROUND_FORM = 0x0200,
    INDICATOR_FORM = 0x0800,
    BRANCH_FORM = 0x0C00,
    CAN_BE_JUMPED_TO = 0x2000,
};

/* The top three bits of an operand's word. */
enum operand_code {
    SIMPLE,
    IMMEDIATE,
    SUBSCRIPTED,
    SUBSTRING,
    WITH_BASE,
    FORWARD,
    BACKWARD,
    NEGATIVE_IMMEDIATE,
};

struct code {
    unsigned bits; /* of an operand: 16, or 24 in a program with too many objects for that */
    uint32_t words[WORDS_MAX];
    unsigned count, narrow_count; /* the op code and the extender have 16 bits in any case */
};

static void add_word(struct code *code, enum operand_code kind, int64_t value)
{
    unsigned shift = code->bits - 3;
    code->words[code->count++] = (uint32_t)kind << shift | ((uint32_t)value & ((1U << shift) - 1));
}

static void add_simple(struct code *code, const struct operand *operand)
{
    int64_t value = 0;
    if (operand->kind == OPERAND_RELATIVE)
        add_word(code, operand->distance < 0 ? BACKWARD : FORWARD,
                 operand->distance < 0 ? -operand->distance : operand->distance);
    else if (operand->object && !operand->object->number && constant_value(operand->object, &value))
        add_word(code, value < 0 ? NEGATIVE_IMMEDIATE : IMMEDIATE, value);
    else
        add_word(code, SIMPLE, operand->object ? operand->object->number : 0);
}

static void add_operand(struct code *code, const struct operand *operand)
{
    if (operand->index)
        add_word(code, operand->length ? SUBSTRING : SUBSCRIPTED, operand->object->number);
    else if (operand->base)
        add_word(code, WITH_BASE, operand->object->number);
    else
        add_simple(code, operand);
    const struct operand *parts[] = {operand->base, operand->index, operand->length};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (parts[i])
            add_simple(code, parts[i]);
}

/* Four bits for each condition, from the left. */
static uint32_t extender_of(const struct instruction *instruction)
{
    static const uint8_t codes[GROUPS] = {0x1, 0x2, 0x4, 0x7};
    uint32_t extender = 0;
    for (unsigned i = 0; i < instruction->condition_count; i++) {
        const struct condition *condition = &instruction->conditions[i];
        extender |= (codes[__builtin_ctz(condition->group)] | (condition->is_negated ? 8U : 0))
                    << 4 * (CONDITIONS_MAX - 1 - i);
    }
    return extender;
}

static struct code code_of(const struct unit *unit, const struct instruction *instruction)
{
    struct code code = {.bits = unit->object_count < 1U << 13 ? 16 : 24};
    code.words[code.count++] =
        instruction->operation->code + (instruction->is_short ? SHORT_FORM : 0) +
        (instruction->rounds ? ROUND_FORM : 0) + (instruction->indicates ? INDICATOR_FORM : 0) +
        (instruction->branches ? BRANCH_FORM : 0) +
        (unit->is_target[instruction->number] || instruction->number == 1 ? CAN_BE_JUMPED_TO : 0);
    if (instruction->condition_count)
        code.words[code.count++] = extender_of(instruction);
    code.narrow_count = code.count;
    for (unsigned i = instruction->is_short; i < instruction->operand_count; i++)
        add_operand(&code, &instruction->operands[i]);
    for (unsigned i = 0; i < instruction->condition_count; i++)
        add_operand(&code, &instruction->conditions[i].target);
    return code;
}

/* Returns the size of its code. */
static unsigned list_instruction(struct unit *unit, const struct instruction *instruction,
                                 unsigned offset, FILE *stream)
{
    struct code code = instruction->number ? code_of(unit, instruction) : (struct code){0};
    int width = 0;
    fprintf(stream, "%5u  ", instruction->first->at.line);
    if (instruction->number)
        fprintf(stream, "%04X %06X  ", instruction->number, offset);
    else
        fprintf(stream, "%13s", "");
    for (unsigned i = 0; i < code.count; i++)
        width +=
            fprintf(stream, "%0*X ", i < code.narrow_count ? 4 : (int)code.bits / 4, code.words[i]);
    fprintf(stream, "%*s ", width < 5 * WORDS_IN_COLUMN ? 5 * WORDS_IN_COLUMN - width : 0, "");
    text_print(stream, "%s", unit_spell(unit, instruction->first, instruction->end));
    fputc('\n', stream);
    return 2 * code.narrow_count + (code.count - code.narrow_count) * code.bits / 8;
}

static const char *place_of(struct unit *unit, const struct object *object)
{
    if (object->kind == LABEL || object->kind == ENTRY_POINT)
        return unit_format(unit, ", at instruction %04X", object->instruction);
    if (!(KIND(object->kind) & HAS_STORAGE))
        return "";
    static const char *const classes[] = {[STATIC] = "static",
                                          [AUTOMATIC] = "automatic",
                                          [BASED] = "based",
                                          [IN_PCO] = "PCO",
                                          [PARAMETER] = "parameter"};
    const char *bounds = object->is_array
                             ? unit_format(unit, ", elements %ld to %ld", object->low, object->high)
                             : "";
    return unit_format(unit, "%s, at %s offset %06X", bounds, classes[object->storage],
                       object->offset);
}

void write_listing(struct unit *unit, FILE *stream)
{
    unsigned offset = FIRST_OFFSET;
    fprintf(stream, " Line  Inst Offset  %-*s Source\n", 5 * WORDS_IN_COLUMN, "Code");
    for (const struct instruction *instruction = unit->instructions; instruction;
         instruction = instruction->next)
        offset += list_instruction(unit, instruction, offset, stream);

    fprintf(stream, "\n Line  ODT   %-24s Is\n", "Name");
    for (const struct object *object = unit->objects; object; object = object->next) {
        text_print(stream, "%5u  %04X  %-24s %s%s", object->token->at.line, object->number,
                   object->token->text, describe_object(unit, object), place_of(unit, object));
        fputc('\n', stream);
    }
}
