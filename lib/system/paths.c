/* Files by name, and what is known of them. */
#include <fcntl.h>
#include <reent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/system.h"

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

int _stat_r(REENT, const char *path, struct stat *result)
{
    struct remi_file_status status = {0};
    return convert(FILE_REQUEST(STAT, PATH(path), OUT(status)), &status, result);
}

WEAK int lstat(const char *restrict path, struct stat *restrict result)
{
    struct remi_file_status status = {0};
    return convert(FILE_REQUEST(STAT, .a = 1, PATH(path), OUT(status)), &status, result);
}

WEAK int access(const char *path, int rights)
{
    return (int)FILE_REQUEST(ACCESS, .a = rights, PATH(path));
}

int _rename_r(REENT, const char *from, const char *to)
{
    size_t from_size = strlen(from) + 1;
    size_t to_size = strlen(to) + 1;
    if (from_size > REMI_PATH_MAX || to_size > REMI_PATH_MAX)
        return fail(ENAMETOOLONG);
    char both[from_size + to_size];
    memcpy(both, from, from_size);
    memcpy(both + from_size, to, to_size);
    return (int)FILE_REQUEST(RENAME, .in = both, .in_size = sizeof both);
}

int _link_r(REENT, const char *from, const char *to)
{
    (void)from, (void)to;
    return fail(ENOSYS);
}

int _unlink_r(REENT, const char *path)
{
    return (int)FILE_REQUEST(UNLINK, PATH(path));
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

WEAK int rmdir(const char *path)
{
    return (int)FILE_REQUEST(RMDIR, PATH(path));
}

WEAK int chdir(const char *path)
{
    return (int)FILE_REQUEST(CHDIR, PATH(path));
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
