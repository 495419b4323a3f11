/* File locks: fcntl's record locks, lockf, and flock. The host keeps them. */
#include <reent.h>
#include <stdarg.h>
#include <unistd.h>

#include "signals/signals.h"
#include "system/files.h"

#define FIRST_PAUSE (BILLION / 10000)
#define LONGEST_PAUSE (BILLION / 50)

/*
 * The host never waits for a lock, since every other thread would then wait too. A signal's handler
 * that lacks SA_RESTART ends the wait, whether it runs during a pause or between two.
 */
static int take_lock(const struct remi_file_request *request, bool waits)
{
    uint32_t interruptions = __remi_signals.interruptions;
    for (long pause = FIRST_PAUSE;; pause = 2 * pause < LONGEST_PAUSE ? 2 * pause : LONGEST_PAUSE) {
        long result = trap_until_done(TRAP_FILE, (uintptr_t)request, 0);
        if (result != -EAGAIN || !waits)
            return (int)checked(result);
        int error = _remi_sleep(&(struct timespec){.tv_nsec = pause}, NULL);
        if (error && error != EINTR)
            return fail(error);
        if (__remi_signals.interruptions != interruptions)
            return fail(EINTR);
    }
}

/* The host does not learn who has the lock that is in the way. */
static int find_lock(int descriptor, struct remi_file_lock wanted, struct flock *lock)
{
    struct remi_file_lock found = {0};
    if (FILE_REQUEST(FIND_LOCK, .a = descriptor, IN(wanted), OUT(found)) < 0)
        return -1;
    if (found.kind == REMI_LOCK_NONE)
        lock->l_type = F_UNLCK;
    else
        *lock = (struct flock){.l_type = found.kind == REMI_LOCK_SHARED ? F_RDLCK : F_WRLCK,
                               .l_whence = SEEK_SET,
                               .l_start = found.start,
                               .l_len = found.length,
                               .l_pid = -1};
    return 0;
}

static int record_lock(int descriptor, int command, struct flock *lock)
{
    struct remi_file_lock wanted = {REMI_LOCK_NONE, lock->l_whence, lock->l_start, lock->l_len};
    if (lock->l_type == F_RDLCK)
        wanted.kind = REMI_LOCK_SHARED;
    else if (lock->l_type == F_WRLCK)
        wanted.kind = REMI_LOCK_EXCLUSIVE;
    else if (lock->l_type != F_UNLCK)
        return fail(EINVAL);
    if (command == F_GETLK)
        return find_lock(descriptor, wanted, lock);
    return take_lock(&(struct remi_file_request){REMI_FILE_LOCK, descriptor, IN(wanted)},
                     command == F_SETLKW);
}

/* newlib's own takes the third argument as an int, which would cut a lock's address in half. */
WEAK int fcntl(int descriptor, int command, ...)
{
    va_list more;
    int result;
    va_start(more, command);
    if (command == F_GETLK || command == F_SETLK || command == F_SETLKW)
        result = record_lock(descriptor, command, va_arg(more, struct flock *));
    else if (command == F_GETFL || command == F_GETFD)
        result = _fcntl_r(_REENT, descriptor, command, 0);
    else
        result = _fcntl_r(_REENT, descriptor, command, va_arg(more, int));
    va_end(more);
    return result;
}

WEAK int lockf(int descriptor, int command, off_t length)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_CUR, .l_len = length};
    switch (command) {
    case F_LOCK:
        return record_lock(descriptor, F_SETLKW, &lock);
    case F_TLOCK:
        return record_lock(descriptor, F_SETLK, &lock);
    case F_ULOCK:
        lock.l_type = F_UNLCK;
        return record_lock(descriptor, F_SETLK, &lock);
    case F_TEST:
        if (record_lock(descriptor, F_GETLK, &lock) < 0)
            return -1;
        return lock.l_type == F_UNLCK ? 0 : fail(EACCES);
    default:
        return fail(EINVAL);
    }
}

WEAK int flock(int descriptor, int operation)
{
    struct remi_file_request request = {REMI_FILE_FLOCK, descriptor, .b = REMI_LOCK_NONE};
    int kind = operation & ~LOCK_NB;
    if (kind == LOCK_SH)
        request.b = REMI_LOCK_SHARED;
    else if (kind == LOCK_EX)
        request.b = REMI_LOCK_EXCLUSIVE;
    else if (kind != LOCK_UN)
        return fail(EINVAL);
    return take_lock(&request, !(operation & LOCK_NB));
}
