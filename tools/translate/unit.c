/* What all of the translator's steps share: memory, the table of names, and messages. */
#include "translate/unit.h"

#include "qemu/host/text.h"

#include <search.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

/* Of a long line, such as one that is a whole program, this much is shown on each side. */
#define COLUMNS_SHOWN 100

struct error {
    struct error *next;
    struct position at;
    const char *kind, *text;
};

void *unit_allocate(struct unit *unit, size_t size)
{
    void **block = allocated(calloc(1, sizeof *block + size));
    *block = unit->allocations;
    unit->allocations = block;
    return block + 1;
}

static char *format_list(struct unit *unit, const char *format, va_list values)
{
    char *text;
    allocated(vasprintf(&text, format, values) < 0 ? NULL : text);
    size_t size = strlen(text) + 1;
    char *kept = memcpy(unit_allocate(unit, size), text, size);
    free(text);
    return kept;
}

char *unit_format(struct unit *unit, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    char *text = format_list(unit, format, values);
    va_end(values);
    return text;
}

static void keep(void *object)
{
    (void)object;
}

void unit_free(struct unit *unit)
{
    tdestroy(unit->names, keep);
    free(unit->tokens);
    for (void **block = unit->allocations, **next; block; block = next) {
        next = *block;
        free(block);
    }
}

/* One place gets one message, since any more would follow from the first. */
static bool add_message(struct unit *unit, struct position at, const char *kind, const char *format,
                        va_list values)
{
    struct error **link = &unit->errors;
    size_t passed = 0;
    for (; *link && (*link)->at.order <= at.order; link = &(*link)->next)
        if (++passed > ERRORS_MAX || ((*link)->at.source == at.source &&
                                      (*link)->at.index == at.index && (*link)->kind == kind))
            return passed > ERRORS_MAX;
    struct error *error = unit_allocate(unit, sizeof *error);
    *error = (struct error){*link, at, kind, format_list(unit, format, values)};
    *link = error;
    return true;
}

void unit_error(struct unit *unit, struct position at, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    unit->error_count += add_message(unit, at, "error", format, values);
    va_end(values);
}

void unit_warning(struct unit *unit, struct position at, const char *format, ...)
{
    va_list values;
    va_start(values, format);
    add_message(unit, at, "warning", format, values);
    va_end(values);
}

size_t encode_utf8(char *to, uint32_t character)
{
    size_t size = character < 0x80 ? 1 : character < 0x800 ? 2 : character < 0x10000 ? 3 : 4;
    for (size_t i = size - 1; i > 0; i--, character >>= 6)
        to[i] = (char)(0x80 | (character & 0x3F));
    to[0] = (char)(size == 1 ? character : 0xF00 >> size | character);
    return size;
}

static void print_line(struct position at, FILE *stream)
{
    const uint32_t *text = at.source->text;
    uint32_t before = at.column - 1 < COLUMNS_SHOWN ? at.column - 1 : COLUMNS_SHOWN;
    size_t end = at.index;
    while (end < at.index + COLUMNS_SHOWN && text[end] != '\n' && text[end] != RECORD_END)
        end++;
    while (end > at.index && text[end - 1] == ' ')
        end--;
    fprintf(stream, "%5u | ", at.line);
    for (size_t i = at.index - before; i < end; i++) {
        char bytes[4];
        bool is_plain =
            text[i] >= ' ' && text[i] < SEQUENCE_COLUMN && (text[i] < 0x7F || text[i] >= 0xA0);
        text_write_bytes(stream, bytes, encode_utf8(bytes, is_plain ? text[i] : ' '));
    }
    fprintf(stream, "\n      | %*s^\n", (int)before, "");
}

void unit_print_messages(const struct unit *unit, FILE *stream)
{
    unsigned shown = 0;
    for (const struct error *error = unit->errors; error; error = error->next) {
        if (shown++ == ERRORS_MAX)
            break;
        text_print(stream, "%s:%u:%u: %s: %s", error->at.source->path, error->at.line,
                   error->at.column, error->kind, error->text);
        fputc('\n', stream);
        print_line(error->at, stream);
    }
    if (shown > ERRORS_MAX)
        fprintf(stream, "remi: only the first %d messages are shown\n", ERRORS_MAX);
}

static int compare_with_name(const void *name, const void *object)
{
    return strcmp(name, ((const struct object *)object)->token->text);
}

struct object *unit_find(const struct unit *unit, const char *name)
{
    struct object *const *found = tfind(name, &unit->names, compare_with_name);
    return found ? *found : NULL;
}

static bool is_mark_of(const struct token *token, const char *marks)
{
    return token->kind == TOKEN_MARK && strchr(marks, token->text[0]);
}

const char *unit_spell(struct unit *unit, const struct token *first, const struct token *end)
{
    size_t size = 1;
    for (const struct token *token = first; token < end; token++)
        size += strlen(token->text) + 1;
    char *text = unit_allocate(unit, size), *at = text;
    for (const struct token *token = first; token < end; token++) {
        if (token > first && !is_mark_of(token, "(),:-") && !is_mark_of(token - 1, "(:=-"))
            *at++ = ' ';
        at = stpcpy(at, token->text);
    }
    return text;
}
