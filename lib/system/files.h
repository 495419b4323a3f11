/* What the calls on files share, beyond system.h. */
#ifndef LIB_SYSTEM_FILES_H
#define LIB_SYSTEM_FILES_H

#include <fcntl.h>

#include "system/system.h"

/* The operand that says where a relative path starts, from the first argument of an *at call. */
static inline int64_t start_at(int folder)
{
    if (folder == AT_FDCWD)
        return 0;
    return folder < 0 ? -1 : folder + 1L;
}

/* The operand that says not to follow a symbolic link, from the last argument of an *at call. */
static inline int64_t stops_at_link(int flags)
{
    return (flags & AT_SYMLINK_NOFOLLOW) != 0;
}

#define IN(object) .in = &(object), .in_size = sizeof(object)
#define PATH_AT(folder, path) .c = start_at(folder), PATH(path)

/* Sends a request whose input is a path and then more, such as a second path (paths.c). */
int _remi_request_with(struct remi_file_request request, const char *path, const void *more,
                       size_t more_size);

#define REQUEST_WITH(name, path, more, more_size, ...)                                         \
    _remi_request_with((struct remi_file_request){.operation = REMI_FILE_##name, __VA_ARGS__}, \
                       path, more, more_size)

/* Notes a new descriptor's flags for fcntl, and returns it. -1 passes through (descriptors.c). */
int _remi_remember_flags(long descriptor, int flags);

#endif
