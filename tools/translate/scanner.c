/*
 * Reads one token. MI's names may hold almost anything, as A-B, .001 and *ON do, so a word simply
 * runs to the next blank or punctuation, and is a number only if it is all digits.
 */
#include "translate/scanner.h"

#include <errno.h>
#include <math.h>
#include <remi/ebcdic.h>
#include <stdlib.h>
#include <string.h>

#define END_OF_FILE UINT32_MAX
#define NO_BREAK_SPACE 0xA0
#define LAST_IN_CODE_PAGE 0xFF

#define MISTAKE(scanner, token, ...)                               \
    do {                                                           \
        if (!(scanner)->is_quiet && (token)->kind != TOKEN_BAD)    \
            unit_error((scanner)->unit, (token)->at, __VA_ARGS__); \
        (token)->kind = TOKEN_BAD;                                 \
    } while (0)

static uint32_t peek(const struct scanner *scanner)
{
    const struct position *at = &scanner->at;
    return at->index < at->source->length ? at->source->text[at->index] : END_OF_FILE;
}

static void step(struct scanner *scanner)
{
    bool ends_line = peek(scanner) == '\n' || peek(scanner) == RECORD_END;
    scanner->at.index++;
    scanner->at.line += ends_line;
    scanner->at.column = ends_line ? 1 : scanner->at.column + 1;
}

static void pass_hidden(struct scanner *scanner)
{
    while (peek(scanner) == SEQUENCE_COLUMN || peek(scanner) == RECORD_END)
        step(scanner);
}

static uint32_t take(struct scanner *scanner)
{
    uint32_t character = peek(scanner);
    if (character != END_OF_FILE)
        step(scanner);
    pass_hidden(scanner);
    return character;
}

static bool is_at(const struct scanner *scanner, const char pair[2])
{
    struct scanner ahead = *scanner;
    return take(&ahead) == (uint32_t)pair[0] && peek(&ahead) == (uint32_t)pair[1];
}

static bool is_one_of(uint32_t character, const char *set)
{
    return character > 0 && character < 0x80 && strchr(set, (int)character);
}

static bool is_blank(uint32_t character)
{
    return is_one_of(character, " \t\n\f\v") || character == NO_BREAK_SPACE;
}

struct scanner scanner_open(struct unit *unit, const struct source *source)
{
    struct scanner scanner = {unit, {source, 0, 1, 1, 0}, false};
    pass_hidden(&scanner);
    return scanner;
}

static struct token begin_token(struct scanner *scanner)
{
    scanner->at.order = (uint32_t)scanner->unit->token_count;
    while (is_blank(peek(scanner)) || is_at(scanner, "/*")) {
        struct position start = scanner->at;
        if (take(scanner) != '/')
            continue;
        take(scanner);
        while (peek(scanner) != END_OF_FILE && !is_at(scanner, "*/"))
            take(scanner);
        if (peek(scanner) == END_OF_FILE)
            unit_error(scanner->unit, start, "this comment has no */ to end it");
        take(scanner);
        take(scanner);
    }
    return (struct token){TOKEN_NAME, scanner->at, .text = ""};
}

/* The characters from the token's start to here. Those of a name are folded to upper case. */
static const char *spell(struct scanner *scanner, struct position from, bool folds)
{
    struct scanner again = {scanner->unit, from, true};
    char *text = unit_allocate(scanner->unit, 4 * (size_t)(scanner->at.index - from.index) + 1);
    for (char *at = text; again.at.index < scanner->at.index;) {
        uint32_t character = take(&again);
        folds &= !is_one_of(character, "'\"");
        bool is_small = (character >= 'a' && character <= 'z') ||
                        (character >= 0xE0 && character <= 0xFE && character != 0xF7);
        at += encode_utf8(at, folds && is_small ? character - 0x20 : character ? character : ' ');
    }
    return text;
}

/* Takes a character that is to be part of the program, and so has to be in EBCDIC. */
static uint8_t take_in_code_page(struct scanner *scanner, struct token *token, bool is_in_string)
{
    struct token here = {token->kind, scanner->at, .text = ""};
    uint32_t character = take(scanner);
    char bytes[5] = "";
    encode_utf8(bytes, character);
    if (character > LAST_IN_CODE_PAGE)
        MISTAKE(scanner, &here, "the character %s (U+%04X) is not in code page 37", bytes,
                character);
    else if (!is_in_string &&
             (character < ' ' || (character >= 0x7F && character < NO_BREAK_SPACE)))
        MISTAKE(scanner, &here, "the control character U+%04X cannot stand here", character);
    token->kind = here.kind;
    return (uint8_t)character;
}

/* The text between quotes, in Latin-1. A doubled quote stands for one. */
static char *take_quoted(struct scanner *scanner, struct token *token)
{
    uint32_t quote = take(scanner);
    struct scanner ahead = *scanner;
    size_t size = 0;
    for (; peek(&ahead) != '\n' && peek(&ahead) != END_OF_FILE; size++) {
        if (take(&ahead) != quote)
            continue;
        if (peek(&ahead) != quote) {
            char *text = unit_allocate(scanner->unit, size + 1);
            for (size_t i = 0; i < size; i++)
                if ((text[i] = (char)take_in_code_page(scanner, token, true)) == (char)quote)
                    take(scanner);
            take(scanner);
            token->size = size;
            return text;
        }
        take(&ahead);
    }
    MISTAKE(scanner, token, "this string has no closing quote on its line");
    while (peek(scanner) != ';' && scanner->at.index < ahead.at.index)
        take(scanner);
    return NULL;
}

static void read_string(struct scanner *scanner, struct token *token, char *text)
{
    for (size_t i = 0; i < token->size; i++)
        text[i] = (char)mi_to_ebcdic((uint8_t)text[i]);
    token->bytes = (uint8_t *)text;
    if (token->size > STRING_BYTES_MAX)
        MISTAKE(scanner, token, "a string may have at most %d bytes", STRING_BYTES_MAX);
}

static bool is_hex(const struct token *token, const char *text)
{
    return token->size > 0 && strspn(text, "0123456789ABCDEFabcdef") == token->size;
}

static void read_hex_bytes(struct scanner *scanner, struct token *token, char *text)
{
    if (!is_hex(token, text) || token->size > 2UL * STRING_BYTES_MAX) {
        MISTAKE(scanner, token, "a hex literal needs the digits 0 to F, for from 1 to %d bytes",
                STRING_BYTES_MAX);
        return;
    }
    if (token->size % 2)
        text = unit_format(scanner->unit, "0%s", text);
    token->size = (token->size + 1) / 2;
    for (size_t i = 0; i < token->size; i++)
        text[i] = (char)strtoul((char[]){text[2 * i], text[2 * i + 1], 0}, NULL, 16);
    token->bytes = (uint8_t *)text;
}

static void read_hex_integer(struct scanner *scanner, struct token *token, const char *text)
{
    errno = 0;
    unsigned long long value = is_hex(token, text) ? strtoull(text, NULL, 16) : 0;
    if (!is_hex(token, text) || errno)
        MISTAKE(scanner, token, "H'...' needs hex digits, for a number of at most 64 bits");
    token->number.digits = unit_format(scanner->unit, "%llu", value);
    token->is_hex = true;
}

/* False unless it is a sign, digits and a point, of which only the digits are needed. */
static bool read_decimal(struct unit *unit, struct decimal *number, const char *text)
{
    number->is_negative = *text == '-';
    text += *text == '-' || *text == '+';
    size_t whole = strspn(text, "0123456789");
    const char *fraction = text + whole + (text[whole] == '.');
    number->scale = (unsigned)strspn(fraction, "0123456789");
    number->digits = unit_format(unit, "%.*s%s", (int)whole, text, fraction);
    return whole + number->scale > 0 && !fraction[number->scale];
}

static void read_fixed(struct scanner *scanner, struct token *token, const char *text)
{
    if (strlen(text) != token->size || !read_decimal(scanner->unit, &token->number, text))
        MISTAKE(scanner, token, "a decimal literal has a sign, digits and a point, as in P'-1.50'");
    else if (strlen(token->number.digits) > DIGITS_MAX)
        MISTAKE(scanner, token, "a number may have at most %d digits", DIGITS_MAX);
}

static void read_float(struct scanner *scanner, struct token *token, const char *text, size_t size)
{
    char *end;
    union {
        float narrow;
        double wide;
        uint32_t narrow_bits;
        uint64_t wide_bits;
    } value;
    bool is_finite = size == sizeof(float) ? isfinite(value.narrow = strtof(text, &end))
                                           : isfinite(value.wide = strtod(text, &end));
    if (end == text || end != text + token->size || strspn(text, "0123456789+-.Ee") != token->size)
        MISTAKE(scanner, token, "a floating-point literal is written as in F'2.5' or E'-1E10'");
    else if (!is_finite)
        MISTAKE(scanner, token, "this is too large for FLT(%zu)", size);
    uint8_t *bytes = unit_allocate(scanner->unit, size);
    uint64_t bits = size == sizeof(float) ? value.narrow_bits : value.wide_bits;
    for (size_t i = size; i--; bits >>= 8)
        bytes[i] = (uint8_t)bits;
    token->bytes = bytes;
    token->size = size;
}

static enum token_kind kind_after(const char *prefix)
{
    static const struct {
        const char *prefix;
        enum token_kind kind;
    } kinds[] = {{"", TOKEN_STRING},   {"C", TOKEN_STRING}, {"X", TOKEN_STRING},
                 {"H", TOKEN_INTEGER}, {"P", TOKEN_PACKED}, {"Z", TOKEN_ZONED},
                 {"F", TOKEN_FLOAT},   {"E", TOKEN_FLOAT},  {"XF", TOKEN_FLOAT},
                 {"XE", TOKEN_FLOAT}};
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (strcmp(prefix, kinds[i].prefix) == 0)
            return kinds[i].kind;
    return TOKEN_NAME;
}

static void read_literal(struct scanner *scanner, struct token *token, const char *prefix)
{
    char *text = take_quoted(scanner, token);
    size_t float_size = strchr(prefix, 'F') ? sizeof(float) : sizeof(double);
    if (token->kind == TOKEN_BAD)
        return;
    if (*prefix == 'X')
        read_hex_bytes(scanner, token, text);
    else if (token->kind == TOKEN_STRING)
        read_string(scanner, token, text);
    else if (token->kind == TOKEN_INTEGER)
        read_hex_integer(scanner, token, text);
    else if (token->kind == TOKEN_FLOAT)
        read_float(scanner, token, text, float_size);
    else
        read_fixed(scanner, token, text);
    if (token->kind == TOKEN_FLOAT && token->size != float_size)
        MISTAKE(scanner, token, "%s'...' needs %zu hex digits", prefix, 2 * float_size);
}

static void read_word(struct scanner *scanner, struct token *token, size_t length)
{
    if (strcmp(token->text, "*") == 0) {
        token->kind = TOKEN_MARK;
    } else if (!strchr(token->text, '.') &&
               read_decimal(scanner->unit, &token->number, token->text)) {
        token->kind = TOKEN_INTEGER;
        if (strlen(token->number.digits) > DIGITS_MAX)
            MISTAKE(scanner, token, "a number may have at most %d digits", DIGITS_MAX);
    } else if (length > NAME_LENGTH_MAX) {
        MISTAKE(scanner, token, "a name may have at most %d characters", NAME_LENGTH_MAX);
    }
}

static bool ends_word(const struct scanner *scanner)
{
    return peek(scanner) == END_OF_FILE || is_blank(peek(scanner)) ||
           is_one_of(peek(scanner), "(),;:/'\"") || is_at(scanner, "->");
}

struct token scan_token(struct scanner *scanner)
{
    struct token token = begin_token(scanner);
    if (peek(scanner) == END_OF_FILE)
        return (struct token){.kind = TOKEN_END, .text = ""};
    if (is_one_of(peek(scanner), "(),;:/=") || is_at(scanner, "->")) {
        if (take(scanner) == '-')
            take(scanner);
        return (struct token){TOKEN_MARK, token.at, .text = spell(scanner, token.at, false)};
    }

    size_t length = 0;
    for (; !ends_word(scanner); length++)
        take_in_code_page(scanner, &token, false);
    token.text = spell(scanner, token.at, true);
    if (is_one_of(peek(scanner), "'\"") && kind_after(token.text) != TOKEN_NAME) {
        token.kind = kind_after(token.text);
        read_literal(scanner, &token, token.text);
        token.text = spell(scanner, token.at, true);
    } else if (token.kind != TOKEN_BAD) {
        read_word(scanner, &token, length);
    }
    return token;
}

struct token scan_path(struct scanner *scanner)
{
    struct token token = begin_token(scanner);
    uint32_t quote = is_one_of(peek(scanner), "'\"") ? take(scanner) : 0;
    struct position start = scanner->at;
    while (peek(scanner) != END_OF_FILE && peek(scanner) != '\n' &&
           (quote ? peek(scanner) != quote : !is_blank(peek(scanner)) && peek(scanner) != ';'))
        take(scanner);
    token.text = spell(scanner, start, false);
    if (quote && peek(scanner) == quote)
        take(scanner);
    if (token.at.index == token.at.source->length)
        token.kind = TOKEN_END;
    return token;
}
