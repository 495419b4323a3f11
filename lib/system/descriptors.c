/* Open files. The host command keeps them, and the kernel passes each request on. */
#include <fcntl.h>
#include <reent.h>
#include <stdarg.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/files.h"

#define CHECK_ERROR(name, value) _Static_assert((name) == (value), "newlib numbers it otherwise");
REMI_ERRORS(CHECK_ERROR)

/* For F_GETFL and F_GETFD. What is known of the first three is only that stdio may use them. */
static int open_flags[REMI_FILES_MAX] = {O_RDWR, O_RDWR, O_RDWR};

int _remi_remember_flags(long descriptor, int flags)
{
    if (descriptor >= 0 && descriptor < REMI_FILES_MAX)
        open_flags[descriptor] = flags & (O_ACCMODE | O_APPEND | O_CLOEXEC);
    return (int)descriptor;
}

static int flags_of(int descriptor)
{
    return descriptor >= 0 && descriptor < REMI_FILES_MAX ? open_flags[descriptor] : 0;
}

static int request_flags(int flags)
{
    int access_mode = flags & O_ACCMODE;
    return (access_mode != O_WRONLY ? REMI_OPEN_READ : 0) |
           (access_mode != O_RDONLY ? REMI_OPEN_WRITE : 0) |
           (flags & O_APPEND ? REMI_OPEN_APPEND : 0) | (flags & O_CREAT ? REMI_OPEN_CREATE : 0) |
           (flags & O_TRUNC ? REMI_OPEN_TRUNCATE : 0) | (flags & O_EXCL ? REMI_OPEN_EXCLUSIVE : 0) |
           (flags & O_DIRECTORY ? REMI_OPEN_FOLDER : 0) |
           (flags & O_NOFOLLOW ? REMI_OPEN_NO_FOLLOW : 0);
}

static int open_at(int folder, const char *path, int flags, int permissions)
{
    if ((flags & O_ACCMODE) == O_ACCMODE)
        return fail(EINVAL);
    long descriptor = FILE_REQUEST(OPEN, .a = request_flags(flags),
                                   .b = flags & O_CREAT ? permissions : 0, PATH_AT(folder, path));
    return _remi_remember_flags(descriptor, flags);
}

int _open_r(REENT, const char *path, int flags, int permissions)
{
    return open_at(AT_FDCWD, path, flags, permissions);
}

WEAK int openat(int folder, const char *path, int flags, ...)
{
    va_list more;
    va_start(more, flags);
    int permissions = flags & O_CREAT ? va_arg(more, int) : 0;
    va_end(more);
    return open_at(folder, path, flags, permissions);
}

WEAK int creat(const char *path, mode_t permissions)
{
    return _open_r(_REENT, path, O_WRONLY | O_CREAT | O_TRUNC, (int)permissions);
}

int _close_r(REENT, int descriptor)
{
    return (int)FILE_REQUEST(CLOSE, .a = descriptor);
}

/*
 * One request moves only so much, yet programs expect a file to fill their buffer. In these two,
 * the offset counts only for READ_AT and WRITE_AT.
 */
static ssize_t read_all(int operation, int descriptor, char *bytes, size_t size, size_t offset)
{
    for (size_t done = 0;;) {
        long count = file_request(
            &(struct remi_file_request){operation, descriptor, (int64_t)(offset + done),
                                        .out = bytes + done, .out_size = size - done});
        if (count < 0)
            return done ? (ssize_t)done : -1;
        done += count;
        if (count < REMI_TRANSFER_MAX || done == size)
            return (ssize_t)done;
    }
}

static ssize_t write_all(int operation, int descriptor, const char *bytes, size_t size,
                         size_t offset)
{
    for (size_t done = 0;;) {
        long count = file_request(
            &(struct remi_file_request){operation, descriptor, (int64_t)(offset + done),
                                        .in = bytes + done, .in_size = size - done});
        if (count < 0)
            return done ? (ssize_t)done : -1;
        done += count;
        if (count == 0 || done == size)
            return (ssize_t)done;
    }
}

ssize_t _read_r(REENT, int descriptor, void *bytes, size_t size)
{
    return read_all(REMI_FILE_READ, descriptor, bytes, size, 0);
}

ssize_t _write_r(REENT, int descriptor, const void *bytes, size_t size)
{
    return write_all(REMI_FILE_WRITE, descriptor, bytes, size, 0);
}

WEAK ssize_t pread(int descriptor, void *bytes, size_t size, off_t offset)
{
    return read_all(REMI_FILE_READ_AT, descriptor, bytes, size, offset);
}

WEAK ssize_t pwrite(int descriptor, const void *bytes, size_t size, off_t offset)
{
    return write_all(REMI_FILE_WRITE_AT, descriptor, bytes, size, offset);
}

off_t _lseek_r(REENT, int descriptor, off_t offset, int origin)
{
    return FILE_REQUEST(SEEK, .a = descriptor, .b = offset, .c = origin);
}

WEAK int ftruncate(int descriptor, off_t size)
{
    return (int)FILE_REQUEST(TRUNCATE, .a = descriptor, .b = size);
}

WEAK int fsync(int descriptor)
{
    return (int)FILE_REQUEST(SYNC, .a = descriptor);
}

WEAK int fdatasync(int descriptor)
{
    return (int)FILE_REQUEST(SYNC, .a = descriptor);
}

/* `wanted` is -1 for the first that is free, from `lowest` up. */
static int duplicate(int descriptor, int wanted, int lowest, int added_flags)
{
    long copy = FILE_REQUEST(DUPLICATE, .a = descriptor, .b = wanted, .c = lowest);
    if (copy == descriptor)
        return descriptor;
    return _remi_remember_flags(copy, (flags_of(descriptor) & ~O_CLOEXEC) | added_flags);
}

WEAK int dup(int descriptor)
{
    return duplicate(descriptor, -1, 0, 0);
}

WEAK int dup2(int descriptor, int wanted)
{
    return wanted < 0 ? fail(EBADF) : duplicate(descriptor, wanted, 0, 0);
}

/* The flags of an open file cannot be changed. FD_CLOEXEC is only kept, as there is no exec. */
int _fcntl_r(REENT, int descriptor, int command, int operand)
{
    struct remi_file_status status = {0};
    if (FILE_REQUEST(FSTAT, .a = descriptor, OUT(status)) < 0)
        return -1;
    int flags = flags_of(descriptor) & ~O_CLOEXEC;
    switch (command) {
    case F_DUPFD:
        return duplicate(descriptor, -1, operand, 0);
    case F_DUPFD_CLOEXEC:
        return duplicate(descriptor, -1, operand, O_CLOEXEC);
    case F_GETFL:
        return flags;
    case F_SETFL:
        return (operand ^ flags) & (O_APPEND | O_NONBLOCK) ? fail(EINVAL) : 0;
    case F_GETFD:
        return flags_of(descriptor) & O_CLOEXEC ? FD_CLOEXEC : 0;
    case F_SETFD:
        _remi_remember_flags(descriptor, flags | (operand & FD_CLOEXEC ? O_CLOEXEC : 0));
        return 0;
    default:
        return fail(EINVAL);
    }
}

int _isatty_r(REENT, int descriptor)
{
    struct remi_file_status status = {0};
    if (FILE_REQUEST(FSTAT, .a = descriptor, OUT(status)) < 0)
        return 0;
    if (!status.is_terminal)
        errno = ENOTTY;
    return status.is_terminal != 0;
}

WEAK int isatty(int descriptor)
{
    return _isatty_r(_REENT, descriptor);
}
