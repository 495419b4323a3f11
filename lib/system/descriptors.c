/* Open files. The host command keeps them, and the kernel passes each request on. */
#include <fcntl.h>
#include <reent.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/system.h"

#define CHECK_ERROR(name, value) _Static_assert((name) == (value), "newlib numbers it otherwise");
REMI_ERRORS(CHECK_ERROR)

/* For F_GETFL. What is known of the first three is only that stdio may use them. */
static uint16_t open_flags[REMI_FILES_MAX] = {O_RDWR, O_RDWR, O_RDWR};

static int remember(long descriptor, int flags)
{
    if (descriptor >= 0 && descriptor < REMI_FILES_MAX)
        open_flags[descriptor] = flags & (O_ACCMODE | O_APPEND);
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

int _open_r(REENT, const char *path, int flags, int permissions)
{
    if ((flags & O_ACCMODE) == O_ACCMODE)
        return fail(EINVAL);
    long descriptor = FILE_REQUEST(OPEN, .a = request_flags(flags),
                                   .b = flags & O_CREAT ? permissions : 0, PATH(path));
    return remember(descriptor, flags);
}

WEAK int creat(const char *path, mode_t permissions)
{
    return _open_r(_REENT, path, O_WRONLY | O_CREAT | O_TRUNC, (int)permissions);
}

int _close_r(REENT, int descriptor)
{
    return (int)FILE_REQUEST(CLOSE, .a = descriptor);
}

/* One request moves only so much, yet programs expect a file to fill their buffer. */
ssize_t _read_r(REENT, int descriptor, void *bytes, size_t size)
{
    for (size_t done = 0;;) {
        long count = FILE_REQUEST(READ, .a = descriptor, .out = (char *)bytes + done,
                                  .out_size = size - done);
        if (count < 0)
            return done ? (ssize_t)done : -1;
        done += count;
        if (count < REMI_TRANSFER_MAX || done == size)
            return (ssize_t)done;
    }
}

ssize_t _write_r(REENT, int descriptor, const void *bytes, size_t size)
{
    for (size_t done = 0;;) {
        long count = FILE_REQUEST(WRITE, .a = descriptor, .in = (const char *)bytes + done,
                                  .in_size = size - done);
        if (count < 0)
            return done ? (ssize_t)done : -1;
        done += count;
        if (count == 0 || done == size)
            return (ssize_t)done;
    }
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

static int duplicate(int descriptor, int wanted)
{
    return remember(FILE_REQUEST(DUPLICATE, .a = descriptor, .b = wanted), flags_of(descriptor));
}

WEAK int dup(int descriptor)
{
    return duplicate(descriptor, -1);
}

WEAK int dup2(int descriptor, int wanted)
{
    return wanted < 0 ? fail(EBADF) : duplicate(descriptor, wanted);
}

/* The flags of an open file cannot be changed, and there is no exec to close it on. */
int _fcntl_r(REENT, int descriptor, int command, int operand)
{
    struct remi_file_status status = {0};
    if (FILE_REQUEST(FSTAT, .a = descriptor, OUT(status)) < 0)
        return -1;
    switch (command) {
    case F_GETFL:
        return flags_of(descriptor);
    case F_SETFL:
        return (operand ^ flags_of(descriptor)) & (O_APPEND | O_NONBLOCK) ? fail(EINVAL) : 0;
    case F_GETFD:
    case F_SETFD:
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
