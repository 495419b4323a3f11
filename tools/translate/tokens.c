/* How the parser takes its next token, and what it says when that is the wrong one. */
#include "translate/parser.h"

#include <inttypes.h>
#include <stdarg.h>
#include <string.h>

void parser_fail(struct parser *parser, const struct token *token, const char *format, ...)
{
    char text[400];
    va_list values;
    va_start(values, format);
    vsnprintf(text, sizeof text, format, values);
    va_end(values);
    if (token->kind != TOKEN_BAD)
        unit_error(parser->unit, token->at, "%s", text);
    longjmp(parser->next_statement, 1);
}

void parser_expected(struct parser *parser, const char *what)
{
    const struct token *found = parser->at;
    if (found->kind == TOKEN_END)
        parser_fail(parser, found, "expected %s after this, but the file ends", what);
    parser_fail(parser, found, "expected %s, but found %.60s", what, found->text);
}

bool token_is(const struct token *token, const char *text)
{
    return (token->kind == TOKEN_NAME || token->kind == TOKEN_MARK) &&
           strcmp(token->text, text) == 0;
}

bool token_is_literal(const struct token *token)
{
    return token->kind >= TOKEN_INTEGER && token->kind <= TOKEN_FLOAT;
}

bool parser_accept(struct parser *parser, const char *text)
{
    bool is_there = token_is(parser->at, text);
    parser->at += is_there;
    return is_there;
}

void parser_expect(struct parser *parser, const char *text)
{
    if (!parser_accept(parser, text))
        parser_expected(parser, unit_format(parser->unit, "'%s'", text));
}

const struct token *parser_take(struct parser *parser, enum token_kind kind, const char *what)
{
    if (parser->at->kind != kind)
        parser_expected(parser, what);
    return parser->at++;
}

int64_t parser_integer(struct parser *parser, const char *what, int64_t low, int64_t high)
{
    int64_t value;
    const struct token *token = parser_take(parser, TOKEN_INTEGER, what);
    if (!integer_of(token, &value) || value < low || value > high)
        parser_fail(parser, token, "%s must be from %" PRId64 " to %" PRId64, what, low, high);
    return value;
}
