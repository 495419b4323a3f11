/* Which locales there are: C, in each of the encodings that newlib has. */
#include <errno.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

#include "newlib/hooks.h"

static bool is_encoding(const char *name)
{
    static const char *const encodings[] = {"UTF-8",  "UTF8", "ASCII", "ISO-8859-1", "EUCJP",
                                            "EUC-JP", "JIS",  "SJIS",  NULL};
    const char *const *encoding = encodings;
    while (*encoding && strcasecmp(name, *encoding) != 0)
        encoding++;
    return *encoding;
}

bool _remi_has_locale(const char *name)
{
    if (strcmp(name, "C") == 0 || strcmp(name, "POSIX") == 0 ||
        (name[0] == 'C' && (name[1] == '.' || name[1] == '-') && is_encoding(name + 2)))
        return true;
    errno = ENOENT;
    return false;
}
