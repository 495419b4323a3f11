/* <libgen.h>: the last part of a path, and what comes before it. Both may write into the path. */
#include <libgen.h>

#include "system/system.h"

/* These two step back from `end`. The slash that is the root stays. */
static size_t without_slashes(const char *path, size_t end)
{
    while (end > 1 && path[end - 1] == '/')
        end--;
    return end;
}

static size_t without_name(const char *path, size_t end)
{
    while (end > 0 && path[end - 1] != '/')
        end--;
    return end;
}

/* A path that needs no cut may be a constant. */
static void cut(char *path, size_t end)
{
    if (path[end])
        path[end] = '\0';
}

WEAK char *basename(char *path)
{
    if (!path || !*path)
        return ".";
    size_t end = without_slashes(path, strlen(path));
    cut(path, end);
    return end == 1 ? path : path + without_name(path, end);
}

WEAK char *dirname(char *path)
{
    size_t end = path ? without_name(path, without_slashes(path, strlen(path))) : 0;
    if (!end)
        return ".";
    cut(path, without_slashes(path, end));
    return path;
}
