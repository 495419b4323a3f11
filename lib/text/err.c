/* <err.h>: messages on standard error that start with the program's name. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>

#include "system/system.h"

WEAK char *program_invocation_name = "", *program_invocation_short_name = "";

/* A constructor gets main's arguments. This one runs before the program's own. */
__attribute__((constructor(101))) static void note_name(int count, char **arguments)
{
    if (!count)
        return;
    char *slash = strrchr(arguments[0], '/');
    program_invocation_name = arguments[0];
    program_invocation_short_name = slash ? slash + 1 : arguments[0];
}

static void say(const char *format, va_list values, const char *reason)
{
    int saved = errno;
    flockfile(stderr);
    fprintf(stderr, "%s: ", program_invocation_short_name);
    if (format)
        vfprintf(stderr, format, values);
    fprintf(stderr, "%s%s\n", format && reason ? ": " : "", reason ? reason : "");
    funlockfile(stderr);
    errno = saved;
}

#define SAY(format, reason)          \
    do {                             \
        va_list values;              \
        va_start(values, format);    \
        say(format, values, reason); \
        va_end(values);              \
    } while (0)

WEAK void vwarn(const char *format, va_list values)
{
    say(format, values, strerror(errno));
}

WEAK void vwarnx(const char *format, va_list values)
{
    say(format, values, NULL);
}

WEAK void verr(int status, const char *format, va_list values)
{
    say(format, values, strerror(errno));
    exit(status);
}

WEAK void verrx(int status, const char *format, va_list values)
{
    say(format, values, NULL);
    exit(status);
}

WEAK void warn(const char *format, ...)
{
    SAY(format, strerror(errno));
}

WEAK void warnx(const char *format, ...)
{
    SAY(format, NULL);
}

WEAK void err(int status, const char *format, ...)
{
    SAY(format, strerror(errno));
    exit(status);
}

WEAK void errx(int status, const char *format, ...)
{
    SAY(format, NULL);
    exit(status);
}
