/* POSIX's barriers. Arrivals are numbered, and the last one of each round lets that round go. */
#include <pthread.h>
#include <threads.h>

#include "system/system.h"
#include "threads/wait.h"

WEAK int pthread_barrier_init(pthread_barrier_t *restrict barrier,
                              const pthread_barrierattr_t *restrict attributes, unsigned count)
{
    (void)attributes;
    if (count == 0)
        return EINVAL;
    *barrier = (pthread_barrier_t){.__count = count};
    return 0;
}

/* One thread may destroy it while the others of the last round are still leaving. */
WEAK int pthread_barrier_destroy(pthread_barrier_t *barrier)
{
    if (__atomic_load_n(&barrier->__arrivals, __ATOMIC_RELAXED) % barrier->__count)
        return EBUSY;
    while (__atomic_load_n(&barrier->__inside, __ATOMIC_ACQUIRE))
        thrd_yield();
    return 0;
}

/* `__rounds` counts those that are complete, and may wrap around. */
static int await_end_of(uint32_t round, pthread_barrier_t *barrier)
{
    int error = 0;
    for (uint32_t done; !error;) {
        done = __atomic_load_n(&barrier->__rounds, __ATOMIC_ACQUIRE);
        if ((int32_t)(done - round) > 0)
            break;
        error = wait_on(&barrier->__rounds, done, NO_DEADLINE);
    }
    return error;
}

WEAK int pthread_barrier_wait(pthread_barrier_t *barrier)
{
    int result = PTHREAD_BARRIER_SERIAL_THREAD;
    __atomic_add_fetch(&barrier->__inside, 1, __ATOMIC_ACQ_REL);
    uint64_t arrival = __atomic_fetch_add(&barrier->__arrivals, 1, __ATOMIC_ACQ_REL);
    if ((arrival + 1) % barrier->__count == 0) {
        __atomic_add_fetch(&barrier->__rounds, 1, __ATOMIC_RELEASE);
        wake(&barrier->__rounds, EVERYONE);
    } else {
        result = await_end_of((uint32_t)(arrival / barrier->__count), barrier);
    }
    __atomic_sub_fetch(&barrier->__inside, 1, __ATOMIC_RELEASE);
    return result;
}

WEAK int pthread_barrierattr_init(pthread_barrierattr_t *attributes)
{
    *attributes = (pthread_barrierattr_t){0};
    return 0;
}

WEAK int pthread_barrierattr_destroy(pthread_barrierattr_t *attributes)
{
    (void)attributes;
    return 0;
}
