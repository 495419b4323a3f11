/*
 * POSIX's semaphores. One word holds the value and says whether anyone may be waiting, so sem_post
 * takes no lock, and never looks at a semaphore that the thread it let go may have freed.
 */
#include <semaphore.h>

#include "system/system.h"
#include "threads/mutex.h"

/* Only while the value is 0. A post then wakes all who wait, and they try again. */
#define WANTED 0x80000000U

static uint32_t look_at(const sem_t *semaphore)
{
    return __atomic_load_n(&semaphore->__word, __ATOMIC_RELAXED);
}

static bool change(sem_t *semaphore, uint32_t from, uint32_t to)
{
    return __atomic_compare_exchange_n(&semaphore->__word, &from, to, false, __ATOMIC_ACQ_REL,
                                       __ATOMIC_RELAXED);
}

/* Processes share no memory, so it makes no difference whether it may be shared. */
WEAK int sem_init(sem_t *semaphore, int is_shared, unsigned value)
{
    (void)is_shared;
    if (value > SEM_VALUE_MAX)
        return fail(EINVAL);
    semaphore->__word = value;
    return 0;
}

WEAK int sem_destroy(sem_t *semaphore)
{
    (void)semaphore;
    return 0;
}

WEAK int sem_getvalue(sem_t *restrict semaphore, int *restrict value)
{
    *value = (int)(look_at(semaphore) & ~WANTED);
    return 0;
}

WEAK int sem_post(sem_t *semaphore)
{
    uint32_t seen;
    do {
        seen = look_at(semaphore);
        if (seen == SEM_VALUE_MAX)
            return fail(EOVERFLOW);
    } while (!change(semaphore, seen, (seen & ~WANTED) + 1));
    if (seen == WANTED)
        wake(&semaphore->__word, EVERYONE);
    return 0;
}

static bool try_taking(sem_t *semaphore)
{
    for (uint32_t seen; (seen = look_at(semaphore)) & ~WANTED;)
        if (change(semaphore, seen, seen - 1))
            return true;
    return false;
}

static int take(sem_t *semaphore, const struct timespec *time)
{
    if (try_taking(semaphore))
        return 0;
    if (time && !is_valid_time(time))
        return fail(EINVAL);
    uint64_t deadline = _remi_deadline_at(REMI_CLOCK_WALL, time);
    do {
        change(semaphore, 0, WANTED);
        long result = _remi_wait_in_trap(time ? BY_ANY_HANDLER : UNLESS_RESTARTED, TRAP_WAIT,
                                         (uintptr_t)&semaphore->__word, WANTED, deadline);
        if (result < 0 && result != -EAGAIN)
            return try_taking(semaphore) ? 0 : fail((int)-result);
    } while (!try_taking(semaphore));
    return 0;
}

WEAK int sem_trywait(sem_t *semaphore)
{
    return try_taking(semaphore) ? 0 : fail(EAGAIN);
}

WEAK int sem_wait(sem_t *semaphore)
{
    return take(semaphore, NULL);
}

WEAK int sem_timedwait(sem_t *restrict semaphore, const struct timespec *restrict time)
{
    return take(semaphore, time);
}
