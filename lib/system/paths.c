/* Files by name, and what is known of them. */
#include <fcntl.h>
#include <reent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/files.h"

/* stdio takes this as its buffer size. A request costs about the same whatever it carries. */
#define BLOCK_SIZE 65536

static int convert(long result, const struct remi_file_status *from, struct stat *to)
{
    if (result < 0)
        return -1;
    *to = (struct stat){
        .st_dev = from->device,
        .st_ino = from->inode,
        .st_mode = from->mode,
        .st_nlink = from->links,
        .st_uid = from->user,
        .st_gid = from->group,
        .st_size = (off_t)from->size,
        .st_atim = to_timespec(from->accessed),
        .st_mtim = to_timespec(from->modified),
        .st_ctim = to_timespec(from->changed),
        .st_blksize = from->is_terminal ? BUFSIZ : BLOCK_SIZE,
        .st_blocks = (blkcnt_t)((from->size + 511) / 512),
    };
    return 0;
}

int _fstat_r(REENT, int descriptor, struct stat *result)
{
    struct remi_file_status status = {0};
    return convert(FILE_REQUEST(FSTAT, .a = descriptor, OUT(status)), &status, result);
}

static int status_at(int folder, const char *path, struct stat *result, int flags)
{
    struct remi_file_status status = {0};
    return convert(
        FILE_REQUEST(STAT, .a = stops_at_link(flags), PATH_AT(folder, path), OUT(status)), &status,
        result);
}

int _stat_r(REENT, const char *path, struct stat *result)
{
    return status_at(AT_FDCWD, path, result, 0);
}

WEAK int lstat(const char *restrict path, struct stat *restrict result)
{
    return status_at(AT_FDCWD, path, result, AT_SYMLINK_NOFOLLOW);
}

WEAK int fstatat(int folder, const char *restrict path, struct stat *restrict result, int flags)
{
    return flags & ~AT_SYMLINK_NOFOLLOW ? fail(EINVAL) : status_at(folder, path, result, flags);
}

WEAK int access(const char *path, int rights)
{
    return (int)FILE_REQUEST(ACCESS, .a = rights, PATH(path));
}

WEAK int faccessat(int folder, const char *path, int rights, int flags)
{
    if (flags & ~AT_EACCESS)
        return fail(EINVAL);
    return (int)FILE_REQUEST(ACCESS, .a = rights, PATH_AT(folder, path));
}

int _remi_request_with(struct remi_file_request request, const char *path, const void *more,
                       size_t more_size)
{
    size_t path_size = strlen(path) + 1;
    if (path_size > REMI_PATH_MAX || more_size > REMI_PATH_MAX)
        return fail(ENAMETOOLONG);
    char both[path_size + more_size];
    memcpy(both, path, path_size);
    memcpy(both + path_size, more, more_size);
    request.in = both;
    request.in_size = sizeof both;
    return (int)file_request(&request);
}

int _rename_r(REENT, const char *from, const char *to)
{
    return REQUEST_WITH(RENAME, from, to, strlen(to) + 1);
}

WEAK int renameat(int from_folder, const char *from, int to_folder, const char *to)
{
    return REQUEST_WITH(RENAME, from, to, strlen(to) + 1, .b = start_at(to_folder),
                        .c = start_at(from_folder));
}

int _unlink_r(REENT, const char *path)
{
    return (int)FILE_REQUEST(UNLINK, PATH(path));
}

WEAK int unlinkat(int folder, const char *path, int flags)
{
    if (flags == AT_REMOVEDIR)
        return (int)FILE_REQUEST(RMDIR, PATH_AT(folder, path));
    return flags ? fail(EINVAL) : (int)FILE_REQUEST(UNLINK, PATH_AT(folder, path));
}

int _remove_r(REENT, const char *path)
{
    if (FILE_REQUEST(UNLINK, PATH(path)) == 0)
        return 0;
    return errno == EISDIR ? (int)FILE_REQUEST(RMDIR, PATH(path)) : -1;
}

WEAK int remove(const char *path)
{
    return _remove_r(_REENT, path);
}

WEAK int truncate(const char *path, off_t size)
{
    int descriptor = _open_r(_REENT, path, O_WRONLY, 0);
    if (descriptor < 0)
        return -1;
    long result = FILE_REQUEST(TRUNCATE, .a = descriptor, .b = size);
    _close_r(_REENT, descriptor);
    return (int)result;
}

int _mkdir_r(REENT, const char *path, int permissions)
{
    return (int)FILE_REQUEST(MKDIR, .a = permissions, PATH(path));
}

WEAK int mkdir(const char *path, mode_t permissions)
{
    return _mkdir_r(_REENT, path, (int)permissions);
}

WEAK int mkdirat(int folder, const char *path, mode_t permissions)
{
    return (int)FILE_REQUEST(MKDIR, .a = permissions, PATH_AT(folder, path));
}

WEAK int rmdir(const char *path)
{
    return (int)FILE_REQUEST(RMDIR, PATH(path));
}

WEAK int chdir(const char *path)
{
    return (int)FILE_REQUEST(CHDIR, PATH(path));
}

WEAK int fchdir(int folder)
{
    return folder < 0 ? fail(EBADF) : (int)FILE_REQUEST(CHDIR, PATH_AT(folder, "."));
}

/* With a null buffer, the result is the caller's to free. */
WEAK char *getcwd(char *buffer, size_t size)
{
    char path[REMI_PATH_MAX + 1] = "";
    if (FILE_REQUEST(GETCWD, .out = path, .out_size = REMI_PATH_MAX) < 0)
        return NULL;
    size_t needed = strlen(path) + 1;
    if (!buffer && size == 0)
        size = needed;
    if (size < needed) {
        errno = size ? ERANGE : EINVAL;
        return NULL;
    }
    if (!buffer)
        buffer = malloc(size);
    return buffer ? memcpy(buffer, path, needed) : NULL;
}
