/* What POSIX's locks share with C11's. The two that wait return 0 or an error number. */
#ifndef LIB_MUTEX_H
#define LIB_MUTEX_H

#include <remi/services.h>

#include "threads/thread.h"
#include "threads/wait.h"

static inline bool is_my_mutex(const mtx_t *mutex)
{
    return __atomic_load_n(&mutex->__owner, __ATOMIC_RELAXED) == __remi_self;
}

/* The kernel's deadline for a time by either clock, or NO_DEADLINE for null. */
uint64_t _remi_deadline_at(enum remi_clock clock, const struct timespec *time);

/* For after mtx_trylock has failed. It waits until a time of the calendar, or for null for ever. */
int _remi_await_mutex(mtx_t *mutex, const struct timespec *time);

int _remi_await_condition(cnd_t *condition, mtx_t *mutex, uint64_t deadline);

#endif
