/* The shell's patterns. newlib's own fnmatch has no [:classes:], and takes exponential time. */
#include <fnmatch.h>
#include <stdlib.h>
#include <wchar.h>
#include <wctype.h>

#include "system/system.h"

#define CLASS_NAME_MAX 15

enum verdict {
    DIFFERS,
    MATCHES,
    UNCLOSED, /* so the [ is an ordinary character */
    MALFORMED
};

/* Steps over one character. A byte that is none gives a code that no character has. */
static wint_t next(const char **text)
{
    wchar_t wide = (unsigned char)**text;
    size_t length = 1;
    if (wide >= 0x80) {
        int saved = errno;
        length = MB_CUR_MAX > 1 ? mbrtowc(&wide, *text, MB_CUR_MAX, &(mbstate_t){0}) : (size_t)-1;
        errno = saved;
    }
    if (length > (size_t)MB_CUR_MAX)
        wide = 0xDC00 + (unsigned char)**text, length = 1;
    *text += length;
    return wide;
}

static wint_t folded(wint_t character, int flags)
{
    return flags & FNM_CASEFOLD ? towlower(character) : character;
}

static wint_t next_unescaped(const char **pattern, int flags)
{
    if (**pattern == '\\' && !(flags & FNM_NOESCAPE) && (*pattern)[1])
        ++*pattern;
    return folded(next(pattern), flags);
}

/* One character in brackets, which may be written [.c.] or [=c=]. */
static wint_t next_member(const char **pattern, int flags)
{
    const char *at = *pattern;
    if (at[0] == '[' && (at[1] == '.' || at[1] == '=') && at[2]) {
        at += 2;
        wint_t member = next(&at);
        if (at[0] == (*pattern)[1] && at[1] == ']') {
            *pattern = at + 2;
            return folded(member, flags);
        }
    }
    return next_unescaped(pattern, flags);
}

/* The length of the name, if [:name:] starts here. */
static size_t class_length(const char *pattern)
{
    if (strncmp(pattern, "[:", 2) != 0)
        return 0;
    size_t length = strspn(pattern + 2, "abcdefghijklmnopqrstuvwxyz");
    return length <= CLASS_NAME_MAX && strncmp(pattern + 2 + length, ":]", 2) == 0 ? length : 0;
}

/* One class, range or character in brackets. */
static enum verdict match_term(const char **pattern, wint_t character, int flags)
{
    size_t length = class_length(*pattern);
    if (length) {
        char name[CLASS_NAME_MAX + 1] = "";
        wctype_t class = wctype(memcpy(name, *pattern + 2, length));
        *pattern += length + strlen("[::]");
        return !class ? MALFORMED : iswctype(character, class) ? MATCHES : DIFFERS;
    }
    wint_t first = next_member(pattern, flags), last = first;
    if ((*pattern)[0] == '-' && (*pattern)[1] && (*pattern)[1] != ']') {
        ++*pattern;
        last = next_member(pattern, flags);
    }
    character = folded(character, flags);
    return first <= character && character <= last ? MATCHES : DIFFERS;
}

static enum verdict match_brackets(const char **pattern, wint_t character, int flags)
{
    const char *at = *pattern + 1;
    bool is_negated = *at == '!' || *at == '^', is_member = false;
    at += is_negated;
    do {
        enum verdict verdict = *at ? match_term(&at, character, flags) : UNCLOSED;
        if (verdict > MATCHES)
            return verdict;
        is_member |= verdict == MATCHES;
    } while (*at != ']');
    *pattern = at + 1;
    return is_member != is_negated ? MATCHES : DIFFERS;
}

/* Steps over one character of the name and one part of the pattern, which is not a star. */
static bool match_one(const char **pattern, const char **name, int flags, bool takes_wildcard)
{
    if (!**pattern || !**name)
        return false;
    wint_t character = next(name);
    if (**pattern == '?') {
        ++*pattern;
        return takes_wildcard;
    }
    if (**pattern == '[') {
        enum verdict verdict = match_brackets(pattern, character, flags);
        if (verdict != UNCLOSED)
            return verdict == MATCHES && takes_wildcard;
    }
    return next_unescaped(pattern, flags) == folded(character, flags);
}

static bool is_separator(const char *at, int flags)
{
    return *at == '/' && flags & FNM_PATHNAME;
}

/* Only the latest star is ever stretched: whatever an earlier one could take, it can take too. */
WEAK int fnmatch(const char *pattern, const char *name, int flags)
{
    const char *at = name, *after_star = NULL, *starred_to = NULL;
    while (*pattern || (*at && !(*at == '/' && flags & FNM_LEADING_DIR))) {
        bool is_hidden =
            *at == '.' && flags & FNM_PERIOD && (at == name || is_separator(at - 1, flags));
        if (*pattern == '*') {
            if (is_hidden)
                return FNM_NOMATCH;
            after_star = ++pattern;
            starred_to = at;
        } else if (!match_one(&pattern, &at, flags, !is_hidden && !is_separator(at, flags))) {
            if (!after_star || !*starred_to || is_separator(starred_to, flags))
                return FNM_NOMATCH;
            next(&starred_to);
            pattern = after_star;
            at = starred_to;
        }
    }
    return 0;
}
