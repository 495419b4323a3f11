/* strtod and its kin: three types, from narrow or wide text. Every locale has the same point. */
#include <ctype.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

#include "system/system.h"
#include "text/read_float.h"

static void read_narrow(const char *text, char **end, void *target, size_t size)
{
    const char *start = text;
    while (isspace((unsigned char)*start))
        start++;
    struct float_reader reader;
    start_reading(&reader);
    while (_remi_reader_takes(&reader, (unsigned char)start[reader.text.taken]))
        continue;
    if (end)
        *end = (char *)(reader.text.accepted ? start + reader.text.accepted : text);
    _remi_reader_store(&reader, target, size);
}

static void read_wide(const wchar_t *text, wchar_t **end, void *target, size_t size)
{
    const wchar_t *start = text;
    while (iswspace(*start))
        start++;
    struct float_reader reader;
    start_reading(&reader);
    while (_remi_reader_takes(&reader, start[reader.text.taken]))
        continue;
    if (end)
        *end = (wchar_t *)(reader.text.accepted ? start + reader.text.accepted : text);
    _remi_reader_store(&reader, target, size);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types. */
#define DEFINE(name, type, character, read)                                     \
    WEAK type name(const character *text, character **end)                      \
    {                                                                           \
        type value;                                                             \
        read(text, end, &value, sizeof value);                                  \
        return value;                                                           \
    }                                                                           \
    WEAK type name##_l(const character *text, character **end, locale_t locale) \
    {                                                                           \
        (void)locale;                                                           \
        return name(text, end);                                                 \
    }                                                                           \
    type _##name##_r(REENT, const character *text, character **end);            \
    WEAK type _##name##_r(REENT, const character *text, character **end)        \
    {                                                                           \
        return name(text, end);                                                 \
    }
/* NOLINTEND(bugprone-macro-parentheses) */

DEFINE(strtof, float, char, read_narrow)
DEFINE(strtod, double, char, read_narrow)
DEFINE(strtold, long double, char, read_narrow)
DEFINE(wcstof, float, wchar_t, read_wide)
DEFINE(wcstod, double, wchar_t, read_wide)
DEFINE(wcstold, long double, wchar_t, read_wide)
