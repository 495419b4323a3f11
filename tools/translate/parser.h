/* What parser.c and declarations.c share. A mistake abandons its statement, and no more. */
#ifndef TOOLS_TRANSLATE_PARSER_H
#define TOOLS_TRANSLATE_PARSER_H

#include "translate/unit.h"

#include <setjmp.h>

struct parser {
    struct unit *unit;
    const struct token *at;
    jmp_buf next_statement;
    struct object **last_object;
    struct instruction **last_instruction;
    struct object *record; /* the latest DCL SPC */
    bool has_ended;
};

/* Taking tokens (tokens.c). */

_Noreturn void parser_fail(struct parser *parser, const struct token *token, const char *format,
                           ...) __attribute__((format(printf, 3, 4)));

/* Fails at the next token, and says what should have been there. */
_Noreturn void parser_expected(struct parser *parser, const char *what);

/* `text` is a keyword or punctuation. */
bool token_is(const struct token *token, const char *text);
bool token_is_literal(const struct token *token);
bool parser_accept(struct parser *parser, const char *text);
void parser_expect(struct parser *parser, const char *text);
const struct token *parser_take(struct parser *parser, enum token_kind kind, const char *what);
int64_t parser_integer(struct parser *parser, const char *what, int64_t low, int64_t high);

/* Objects (declarations.c). */

/*
 * Gives it the next number, and its name if it has one. One that has a name already gets neither.
 */
struct object *define_object(struct parser *parser, const struct token *token,
                             enum object_kind kind);

/* These begin after their keyword. */
void parse_declaration(struct parser *parser);
void parse_entry(struct parser *parser);

#endif
