/* Hard and symbolic links, and the path that is left when all are followed. */
#include <limits.h>
#include <reent.h>
#include <stdlib.h>
#include <unistd.h>

#include "system/files.h"

int _link_r(REENT, const char *from, const char *to)
{
    return REQUEST_WITH(LINK, from, to, strlen(to) + 1, .a = stops_at_link(AT_SYMLINK_NOFOLLOW));
}

WEAK int linkat(int from_folder, const char *from, int to_folder, const char *to, int flags)
{
    if (flags & ~AT_SYMLINK_FOLLOW)
        return fail(EINVAL);
    return REQUEST_WITH(LINK, from, to, strlen(to) + 1, .a = flags != AT_SYMLINK_FOLLOW,
                        .b = start_at(to_folder), .c = start_at(from_folder));
}

WEAK int symlink(const char *text, const char *path)
{
    return REQUEST_WITH(SYMLINK, path, text, strlen(text) + 1);
}

WEAK int symlinkat(const char *text, int folder, const char *path)
{
    return REQUEST_WITH(SYMLINK, path, text, strlen(text) + 1, .c = start_at(folder));
}

/* NOLINTBEGIN(readability-non-const-parameter): the kernel writes the text. */
WEAK ssize_t readlink(const char *restrict path, char *restrict text, size_t size)
{
    return FILE_REQUEST(READ_LINK, PATH(path), .out = text, .out_size = size);
}

WEAK ssize_t readlinkat(int folder, const char *restrict path, char *restrict text, size_t size)
{
    return FILE_REQUEST(READ_LINK, PATH_AT(folder, path), .out = text, .out_size = size);
}
/* NOLINTEND(readability-non-const-parameter) */

/* The caller's buffer has PATH_MAX bytes, which in newlib is less than a path may take. */
WEAK char *realpath(const char *restrict path, char *restrict result)
{
    char real[REMI_PATH_MAX] = "";
    if ((path ? FILE_REQUEST(REAL_PATH, PATH(path), OUT(real)) : fail(EINVAL)) < 0)
        return NULL;
    if (!result)
        return strdup(real);
    size_t size = strlen(real) + 1;
    if (size <= PATH_MAX)
        return memcpy(result, real, size);
    errno = ENAMETOOLONG;
    return NULL;
}
