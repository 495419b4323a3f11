/* Setting a file's permissions, times and owner. */
#include <reent.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <unistd.h>
#include <utime.h>

#include "system/files.h"

/* newlib declares a pair of times as a pointer in some versions, and as an array in others. */
#ifndef __clang__
#pragma GCC diagnostic ignored "-Warray-parameter"
#endif

#define MILLION 1000000L

_Static_assert(UTIME_NOW == REMI_TIME_NOW && UTIME_OMIT == REMI_TIME_UNCHANGED,
               "passed as they are");

WEAK mode_t umask(mode_t mask)
{
    long before = FILE_REQUEST(UMASK, .a = mask);
    return before < 0 ? 0 : (mode_t)before;
}

WEAK int chmod(const char *path, mode_t permissions)
{
    return (int)FILE_REQUEST(CHMOD, .b = permissions, PATH(path));
}

WEAK int fchmod(int descriptor, mode_t permissions)
{
    return (int)FILE_REQUEST(FCHMOD, .a = descriptor, .b = permissions);
}

WEAK int fchmodat(int folder, const char *path, mode_t permissions, int flags)
{
    if (flags & ~AT_SYMLINK_NOFOLLOW)
        return fail(EINVAL);
    return (int)FILE_REQUEST(CHMOD, .a = stops_at_link(flags), .b = permissions,
                             PATH_AT(folder, path));
}

/* Each family of calls has its own unit of time, and in each a null pointer means now. */

static const struct remi_file_times both_now = {{0, REMI_TIME_NOW}, {0, REMI_TIME_NOW}};

static struct remi_file_times from_timespecs(const struct timespec *times)
{
    if (!times)
        return both_now;
    return (struct remi_file_times){{times[0].tv_sec, times[0].tv_nsec},
                                    {times[1].tv_sec, times[1].tv_nsec}};
}

/* A fraction that is out of range stays so, for the host to refuse. */
static struct remi_file_time from_timeval(struct timeval time)
{
    bool is_valid = time.tv_usec >= 0 && time.tv_usec < MILLION;
    return (struct remi_file_time){time.tv_sec,
                                   is_valid ? time.tv_usec * (BILLION / MILLION) : BILLION};
}

static struct remi_file_times from_timevals(const struct timeval *times)
{
    return times ? (struct remi_file_times){from_timeval(times[0]), from_timeval(times[1])}
                 : both_now;
}

static int set_times(int folder, const char *path, struct remi_file_times times, int flags)
{
    if (flags & ~AT_SYMLINK_NOFOLLOW)
        return fail(EINVAL);
    return REQUEST_WITH(SET_TIMES, path, &times, sizeof times, .a = stops_at_link(flags),
                        .c = start_at(folder));
}

static int set_open_times(int descriptor, struct remi_file_times times)
{
    return (int)FILE_REQUEST(FSET_TIMES, .a = descriptor, IN(times));
}

WEAK int utimensat(int folder, const char *path, const struct timespec times[2], int flags)
{
    return set_times(folder, path, from_timespecs(times), flags);
}

WEAK int futimens(int descriptor, const struct timespec times[2])
{
    return set_open_times(descriptor, from_timespecs(times));
}

WEAK int utimes(const char *path, const struct timeval times[2])
{
    return set_times(AT_FDCWD, path, from_timevals(times), 0);
}

WEAK int lutimes(const char *path, const struct timeval times[2])
{
    return set_times(AT_FDCWD, path, from_timevals(times), AT_SYMLINK_NOFOLLOW);
}

WEAK int futimes(int descriptor, const struct timeval times[2])
{
    return set_open_times(descriptor, from_timevals(times));
}

WEAK int utime(const char *path, const struct utimbuf *times)
{
    if (!times)
        return set_times(AT_FDCWD, path, both_now, 0);
    return set_times(AT_FDCWD, path,
                     (struct remi_file_times){{times->actime, 0}, {times->modtime, 0}}, 0);
}

/* A program cannot give a file away, so these succeed only if they ask for no change. */
static int keep_owner(long result, const struct remi_file_status *status, uid_t user, gid_t group)
{
    if (result < 0)
        return -1;
    bool is_same = (user == (uid_t)-1 || user == status->user) &&
                   (group == (gid_t)-1 || group == status->group);
    return is_same ? 0 : fail(EPERM);
}

WEAK int chown(const char *path, uid_t user, gid_t group)
{
    struct remi_file_status status = {0};
    return keep_owner(FILE_REQUEST(STAT, PATH(path), OUT(status)), &status, user, group);
}

WEAK int lchown(const char *path, uid_t user, gid_t group)
{
    struct remi_file_status status = {0};
    return keep_owner(
        FILE_REQUEST(STAT, .a = stops_at_link(AT_SYMLINK_NOFOLLOW), PATH(path), OUT(status)),
        &status, user, group);
}

WEAK int fchown(int descriptor, uid_t user, gid_t group)
{
    struct remi_file_status status = {0};
    return keep_owner(FILE_REQUEST(FSTAT, .a = descriptor, OUT(status)), &status, user, group);
}
