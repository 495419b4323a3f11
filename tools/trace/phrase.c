/* Builds the short texts that name a program, a place or an exception in a view. */
#include "trace/phrase.h"

#include "trace/schema.h"

#include <inttypes.h>
#include <remi/templates.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

struct phrase *phrase_clear(struct phrase *phrase)
{
    phrase->length = 0;
    phrase->text[0] = '\0';
    return phrase;
}

void phrase_add(struct phrase *phrase, const char *format, ...)
{
    char *end = phrase->text + phrase->length;
    va_list values;
    va_start(values, format);
    vsnprintf(end, sizeof phrase->text - phrase->length, format, values);
    va_end(values);
    phrase->length += strlen(end);
}

static void add_name(struct phrase *phrase, const char *name, uint64_t address)
{
    if (*name)
        phrase_add(phrase, "%s", name);
    else
        phrase_add(phrase, "0x%" PRIx64, address);
}

void phrase_add_program(struct phrase *phrase, const struct place *place)
{
    add_name(phrase, place->address ? place->symbol : "(no program)", place->address);
}

void phrase_add_site(struct phrase *phrase, const struct place *place)
{
    add_name(phrase, place->function, place->address);
    if (*place->file)
        phrase_add(phrase, " at %s:%" PRIu32, place->file, place->line);
}

void phrase_add_exception(struct phrase *phrase, unsigned id)
{
    phrase_add(phrase, "%04X", id);
    /* No exception has the ID that matches all, so its name is the stock phrase. */
    if (strcmp(mi_exception_name(id), mi_exception_name(MI_ANY)) != 0)
        phrase_add(phrase, " %s", mi_exception_name(id));
}

void phrase_add_handler(struct phrase *phrase, const struct record *handler)
{
    uint64_t kind = handler->event.mi_handler.kind;
    if (kind == HANDLER_BRANCH_POINT)
        phrase_add_site(phrase, handler->code);
    else
        phrase_add_program(phrase, handler->code);
    phrase_add(phrase, " (%s)", schema_label(FIELD_HANDLER, kind));
}

void phrase_add_duration(struct phrase *phrase, uint64_t nanoseconds)
{
    static const char *const units[] = {"ns", "us", "ms", "s"};
    double amount = (double)nanoseconds;
    int unit = 0;
    for (; amount >= 1000 && unit < 3; unit++)
        amount /= 1000;
    phrase_add(phrase, "%.*f %s", unit ? 2 : 0, amount, units[unit]);
}
