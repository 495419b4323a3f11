/*
 * POSIX's read-write locks. One word counts the readers, or says that a writer has the lock. A
 * reader gets in even while a writer waits, so that a thread may take a read lock twice.
 */
#include <pthread.h>

#include "system/system.h"
#include "threads/mutex.h"

/* The word. Whoever frees a lock that is wanted wakes all who wait, and they try again. */
#define WANTED 0x80000000U
#define WRITER 0x40000000U
#define READER 1U
#define READERS_MAX (WRITER - 1)

static bool is_my_write_lock(const pthread_rwlock_t *lock)
{
    return __atomic_load_n(&lock->__writer, __ATOMIC_RELAXED) == __remi_self;
}

static bool change(pthread_rwlock_t *lock, uint32_t from, uint32_t to)
{
    return __atomic_compare_exchange_n(&lock->__state, &from, to, false, __ATOMIC_ACQ_REL,
                                       __ATOMIC_RELAXED);
}

/* `role` is READER or WRITER. With EBUSY, `seen` is the word that stood in the way. */
static int try_as(uint32_t role, pthread_rwlock_t *lock, uint32_t *seen)
{
    do {
        *seen = __atomic_load_n(&lock->__state, __ATOMIC_RELAXED);
        if (*seen & (role == WRITER ? ~WANTED : WRITER))
            return EBUSY;
        if ((*seen & ~WANTED) == READERS_MAX)
            return EAGAIN;
    } while (!change(lock, *seen, *seen + role));
    if (role == WRITER)
        __atomic_store_n(&lock->__writer, __remi_self, __ATOMIC_RELAXED);
    return 0;
}

static int lock_as(uint32_t role, pthread_rwlock_t *lock, const struct timespec *time)
{
    uint32_t seen;
    int error = try_as(role, lock, &seen);
    if (error != EBUSY)
        return error;
    if (is_my_write_lock(lock))
        return EDEADLK;
    if (time && !is_valid_time(time))
        return EINVAL;
    uint64_t deadline = _remi_deadline_at(REMI_CLOCK_WALL, time);
    while (error == EBUSY) {
        bool is_marked = change(lock, seen, seen | WANTED);
        error = is_marked ? wait_on(&lock->__state, seen | WANTED, deadline) : 0;
        if (!error)
            error = try_as(role, lock, &seen);
    }
    return error;
}

WEAK int pthread_rwlock_unlock(pthread_rwlock_t *lock)
{
    uint32_t role = is_my_write_lock(lock) ? WRITER : READER, seen, left;
    if (role == WRITER)
        __atomic_store_n(&lock->__writer, NULL, __ATOMIC_RELAXED);
    do {
        seen = __atomic_load_n(&lock->__state, __ATOMIC_RELAXED);
        if (role == READER && !(seen & READERS_MAX))
            return EPERM;
        left = seen - role;
    } while (!change(lock, seen, left == WANTED ? 0 : left));
    if (left == WANTED)
        wake(&lock->__state, EVERYONE);
    return 0;
}

WEAK int pthread_rwlock_rdlock(pthread_rwlock_t *lock)
{
    return lock_as(READER, lock, NULL);
}

WEAK int pthread_rwlock_tryrdlock(pthread_rwlock_t *lock)
{
    return try_as(READER, lock, &(uint32_t){0});
}

WEAK int pthread_rwlock_timedrdlock(pthread_rwlock_t *restrict lock,
                                    const struct timespec *restrict time)
{
    return lock_as(READER, lock, time);
}

WEAK int pthread_rwlock_wrlock(pthread_rwlock_t *lock)
{
    return lock_as(WRITER, lock, NULL);
}

WEAK int pthread_rwlock_trywrlock(pthread_rwlock_t *lock)
{
    return try_as(WRITER, lock, &(uint32_t){0});
}

WEAK int pthread_rwlock_timedwrlock(pthread_rwlock_t *restrict lock,
                                    const struct timespec *restrict time)
{
    return lock_as(WRITER, lock, time);
}

WEAK int pthread_rwlock_init(pthread_rwlock_t *restrict lock,
                             const pthread_rwlockattr_t *restrict attributes)
{
    (void)attributes;
    *lock = (pthread_rwlock_t)PTHREAD_RWLOCK_INITIALIZER;
    return 0;
}

WEAK int pthread_rwlock_destroy(pthread_rwlock_t *lock)
{
    return lock->__state ? EBUSY : 0;
}

WEAK int pthread_rwlockattr_init(pthread_rwlockattr_t *attributes)
{
    *attributes = (pthread_rwlockattr_t){0};
    return 0;
}

WEAK int pthread_rwlockattr_destroy(pthread_rwlockattr_t *attributes)
{
    (void)attributes;
    return 0;
}
