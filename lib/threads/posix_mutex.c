/* POSIX's mutexes and condition variables, which are C11's with more kinds, and its spin locks. */
#include <pthread.h>

#include "system/system.h"
#include "threads/mutex.h"

_Static_assert((PTHREAD_MUTEX_RECURSIVE == mtx_recursive) &&
                   !(PTHREAD_MUTEX_ERRORCHECK & mtx_recursive),
               "mtx_trylock must know which kind is recursive");

WEAK int pthread_mutexattr_init(pthread_mutexattr_t *attributes)
{
    attributes->__type = PTHREAD_MUTEX_DEFAULT;
    return 0;
}

WEAK int pthread_mutexattr_destroy(pthread_mutexattr_t *attributes)
{
    (void)attributes;
    return 0;
}

WEAK int pthread_mutexattr_gettype(const pthread_mutexattr_t *restrict attributes,
                                   int *restrict type)
{
    *type = attributes->__type;
    return 0;
}

WEAK int pthread_mutexattr_settype(pthread_mutexattr_t *attributes, int type)
{
    if (type < PTHREAD_MUTEX_NORMAL || type > PTHREAD_MUTEX_RECURSIVE)
        return EINVAL;
    attributes->__type = type;
    return 0;
}

WEAK int pthread_mutex_init(pthread_mutex_t *restrict mutex,
                            const pthread_mutexattr_t *restrict attributes)
{
    (void)mtx_init(mutex, mtx_plain);
    mutex->__type = attributes ? attributes->__type : PTHREAD_MUTEX_DEFAULT;
    return 0;
}

WEAK int pthread_mutex_destroy(pthread_mutex_t *mutex)
{
    return mutex->__word == WORD_FREE ? 0 : EBUSY;
}

WEAK int pthread_mutex_trylock(pthread_mutex_t *mutex)
{
    return mtx_trylock(mutex) == thrd_success ? 0 : EBUSY;
}

/* A normal mutex lets a thread wait for itself, as POSIX says, and another may then unlock it. */
static int lock(pthread_mutex_t *mutex, const struct timespec *time)
{
    if (mtx_trylock(mutex) == thrd_success)
        return 0;
    if (mutex->__type == PTHREAD_MUTEX_ERRORCHECK && is_my_mutex(mutex))
        return EDEADLK;
    return _remi_await_mutex(mutex, time);
}

WEAK int pthread_mutex_lock(pthread_mutex_t *mutex)
{
    return lock(mutex, NULL);
}

WEAK int pthread_mutex_timedlock(pthread_mutex_t *restrict mutex,
                                 const struct timespec *restrict time)
{
    return lock(mutex, time);
}

WEAK int pthread_mutex_unlock(pthread_mutex_t *mutex)
{
    if (mutex->__type == PTHREAD_MUTEX_NORMAL && mutex->__depth)
        __atomic_store_n(&mutex->__owner, __remi_self, __ATOMIC_RELAXED);
    return mtx_unlock(mutex) == thrd_success ? 0 : EPERM;
}

WEAK int pthread_condattr_init(pthread_condattr_t *attributes)
{
    attributes->__clock = CLOCK_REALTIME;
    return 0;
}

WEAK int pthread_condattr_destroy(pthread_condattr_t *attributes)
{
    (void)attributes;
    return 0;
}

WEAK int pthread_condattr_getclock(const pthread_condattr_t *restrict attributes,
                                   clockid_t *restrict clock)
{
    *clock = attributes->__clock;
    return 0;
}

WEAK int pthread_condattr_setclock(pthread_condattr_t *attributes, clockid_t clock)
{
    if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC)
        return EINVAL;
    attributes->__clock = clock;
    return 0;
}

WEAK int pthread_cond_init(pthread_cond_t *restrict condition,
                           const pthread_condattr_t *restrict attributes)
{
    (void)cnd_init(&condition->__condition);
    condition->__clock = attributes ? attributes->__clock : CLOCK_REALTIME;
    return 0;
}

WEAK int pthread_cond_destroy(pthread_cond_t *condition)
{
    cnd_destroy(&condition->__condition);
    return 0;
}

WEAK int pthread_cond_signal(pthread_cond_t *condition)
{
    (void)cnd_signal(&condition->__condition);
    return 0;
}

WEAK int pthread_cond_broadcast(pthread_cond_t *condition)
{
    (void)cnd_broadcast(&condition->__condition);
    return 0;
}

WEAK int pthread_cond_wait(pthread_cond_t *restrict condition, pthread_mutex_t *restrict mutex)
{
    return _remi_await_condition(&condition->__condition, mutex, NO_DEADLINE);
}

WEAK int pthread_cond_timedwait(pthread_cond_t *restrict condition, pthread_mutex_t *restrict mutex,
                                const struct timespec *restrict time)
{
    if (!is_valid_time(time))
        return EINVAL;
    bool is_monotonic = condition->__clock == CLOCK_MONOTONIC;
    return _remi_await_condition(
        &condition->__condition, mutex,
        _remi_deadline_at(is_monotonic ? REMI_CLOCK_MONOTONIC : REMI_CLOCK_WALL, time));
}

/* On one processor, spinning would only keep the owner from running. So these wait too. */
WEAK int pthread_spin_init(pthread_spinlock_t *word, int sharing)
{
    (void)sharing;
    *word = WORD_FREE;
    return 0;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the prototype is POSIX's. */
WEAK int pthread_spin_destroy(pthread_spinlock_t *word)
{
    return *word == WORD_FREE ? 0 : EBUSY;
}

WEAK int pthread_spin_lock(pthread_spinlock_t *word)
{
    return try_word(word) ? 0 : await_word(word, NO_DEADLINE);
}

WEAK int pthread_spin_trylock(pthread_spinlock_t *word)
{
    return try_word(word) ? 0 : EBUSY;
}

WEAK int pthread_spin_unlock(pthread_spinlock_t *word)
{
    release_word(word);
    return 0;
}
