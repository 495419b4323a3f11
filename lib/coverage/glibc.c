/*
 * --coverage links gcc's own libgcov, since the format of its files changes with gcc. That library
 * was compiled against glibc, whose flags and structures differ from newlib's. So the sysroot's
 * copy has some calls renamed (glibc_names.txt), and they are answered here.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "threads/locks.h"

#define GLIBC_O_CREAT 0100
#define GLIBC_O_TRUNC 01000
#define GLIBC_F_SETLKW 7

extern FILE *__remi_gcov_stderr;
int __remi_gcov_open(const char *path, int flags, int mode);
int __remi_gcov_mkdir(const char *path, int mode);
int __remi_gcov_fcntl(int descriptor, int command);
void *__remi_gcov_mmap(void *address, size_t size);
int __remi_gcov_lock(void);
int __remi_gcov_unlock(void);
int __remi_gcov_vfprintf_chk(FILE *stream, int level, const char *format, va_list arguments);
int __remi_gcov_fprintf_chk(FILE *stream, int level, const char *format, ...);

FILE *__remi_gcov_stderr;
static struct __lock lock;

__attribute__((constructor)) static void find_standard_error(void)
{
    __remi_gcov_stderr = stderr;
}

/* libgcov itself says only that it cannot open the file. */
static void explain_refusal(void)
{
    static bool has_explained;
    if (!has_explained)
        (void)fputs(
            "remi: coverage data goes beside the object files; grant that folder with --dir\n",
            stderr);
    has_explained = true;
}

int __remi_gcov_open(const char *path, int flags, int mode)
{
    int more = (flags & GLIBC_O_CREAT ? O_CREAT : 0) | (flags & GLIBC_O_TRUNC ? O_TRUNC : 0);
    int descriptor = open(path, (flags & O_ACCMODE) | more, mode);
    if (descriptor < 0 && (errno == EACCES || errno == EROFS))
        explain_refusal();
    return descriptor;
}

/* libgcov makes each folder from the root down, and must get past those above the granted one. */
int __remi_gcov_mkdir(const char *path, int mode)
{
    int result = mkdir(path, mode);
    if (result != 0 && errno == EACCES)
        errno = EEXIST;
    return result;
}

/* It locks a whole file while it adds its counts, so that tests can run side by side. */
int __remi_gcov_fcntl(int descriptor, int command)
{
    struct flock whole = {.l_type = F_WRLCK};
    if (command == GLIBC_F_SETLKW)
        return fcntl(descriptor, F_SETLKW, &whole);
    errno = EINVAL;
    return -1;
}

/* It maps only zeroed memory, which it never frees. */
void *__remi_gcov_mmap(void *address, size_t size)
{
    (void)address;
    return calloc(1, size);
}

/* It has one mutex. */
int __remi_gcov_lock(void)
{
    __retarget_lock_acquire(&lock);
    return 0;
}

int __remi_gcov_unlock(void)
{
    __retarget_lock_release(&lock);
    return 0;
}

/* A gcc that was built with _FORTIFY_SOURCE prints through these. */
int __remi_gcov_vfprintf_chk(FILE *stream, int level, const char *format, va_list arguments)
{
    (void)level;
    return vfprintf(stream, format, arguments);
}

int __remi_gcov_fprintf_chk(FILE *stream, int level, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int count = __remi_gcov_vfprintf_chk(stream, level, format, arguments);
    va_end(arguments);
    return count;
}
