/*
 * What the files that write C share. Each instruction becomes one MIRT_INSTRUCTION of
 * <mi/translated.h>, under a #line that gives it the MI source's place:
 *
 *     write_program.c        the tables, and the functions that the instructions lie in
 *     write_instructions.c   one instruction, and its conditions
 *     write_arithmetic.c     those that compute
 *     write_operands.c       finding an operand's bytes or value
 *     write_names.c          a table of names, for reports and gdb
 *     write_text.c           names, strings and comments that are safe in C
 */
#ifndef TOOLS_TRANSLATE_WRITER_H
#define TOOLS_TRANSLATE_WRITER_H

#include "translate/unit.h"

#define NARROW_DIGITS 18
#define PART_SIZE 128 /* MIRT_PART_SIZE */

/* What OVRPGATR can switch off. */
enum check {
    CHECK_SUBSCRIPTS = 1,
    CHECK_SUBSTRINGS,
    CHECK_BINARY_SIZE,
    CHECK_DECIMAL_DATA,
};

/* An operand's bytes, as C expressions. */
struct bytes {
    const char *place; /* a struct mirt_place */
    const char *at, *length;
    bool is_variable;    /* `place` can be assigned to */
    bool can_move;       /* a handler could destroy its space, or move it */
    const char *tags;    /* where all is known beforehand: the tags of its storage, */
    uint32_t start, end; /* and its offsets there */
};

struct writer {
    struct unit *unit;
    FILE *stream;
    /* For each 16 bytes of the program's own storage, what a space pointer's INIT names. */
    const struct object **declared[AUTOMATIC + 1];
    const struct instruction *instruction;
    struct bytes indicators[CONDITIONS_MAX];
    int indent;
    unsigned temporaries;
    bool is_off[CHECK_DECIMAL_DATA + 1];
};

/* A C expression for each group of conditions, which is true if the outcome is in it. */
struct groups {
    const char *tests[GROUPS];
};

#define compose(writer, ...) unit_format((writer)->unit, __VA_ARGS__)

/* write_text.c */

/*
 * One line. One that ends with { indents those that follow, and one that starts with } ends that.
 */
void emit(struct writer *writer, const char *format, ...) __attribute__((format(printf, 2, 3)));
void emit_line_number(struct writer *writer, struct position at);
const char *new_temporary(struct writer *writer, const char *stem);
const char *c_name(struct writer *writer, const struct object *object);
const char *c_string(struct writer *writer, const void *bytes, size_t size);
const char *c_comment(struct writer *writer, const char *text);
struct groups groups_in(struct writer *writer, const char *outcome);

/* Reports it, if so much has been written that no compiler would be done with it. */
bool has_written_too_much(struct writer *writer, const struct token *token);

/* write_operands.c */

/* `limit`, unless it is null, is the most bytes that the instruction will touch. */
struct bytes emit_bytes(struct writer *writer, const struct operand *operand, const char *limit);
struct bytes emit_variable(struct writer *writer, struct bytes bytes);
struct bytes emit_data(struct writer *writer, const struct operand *operand, const char **type);
void emit_clearing_tags(struct writer *writer, struct bytes bytes);
const char *emit_integer(struct writer *writer, const struct operand *operand);
const char *emit_array(struct writer *writer, const struct operand *operand);
const char *emit_list(struct writer *writer, const struct operand *operand);
const char *c_type(struct writer *writer, struct type type);

/* A pointer operand, as a struct mirt_slot. */
const char *emit_pointer(struct writer *writer, const struct operand *operand);

/* Whether it has at most 18 digits, and so fits in an int64_t. */
bool is_narrow(const struct operand *operand);

/* A narrow operand's digits, without its point. */
const char *emit_narrow_load(struct writer *writer, const struct operand *operand);

/* The ends of the names of the functions that get and put one. */
const char *binary_name(struct writer *writer, struct type type);
const char *decimal_name(struct type type);

/* write_arithmetic.c */

struct groups emit_arithmetic(struct writer *writer);

/* Stores an int64_t in a number of any type. */
void emit_result(struct writer *writer, const struct operand *operand, const char *value);

/* write_names.c */

void write_names(struct writer *writer, const char *name, const char *function);

/* write_instructions.c */

void write_instruction(struct writer *writer, const struct instruction *instruction);

#endif
