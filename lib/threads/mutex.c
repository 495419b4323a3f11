/* C11's mutexes, condition variables and call_once. */
#include "threads/mutex.h"

#include "system/system.h"

static int outcome(int error)
{
    return error == 0 ? thrd_success : error == ETIMEDOUT ? thrd_timedout : thrd_error;
}

/* Deadlines are mostly given by the calendar, and the kernel takes them by the monotonic clock. */
uint64_t _remi_deadline_at(enum remi_clock clock, const struct timespec *time)
{
    if (!time)
        return NO_DEADLINE;
    int64_t now = read_clock(clock);
    int64_t then = _remi_nanoseconds(time);
    return _remi_deadline_after(then > now ? then - now : 0);
}

int mtx_init(mtx_t *mutex, int type)
{
    *mutex = (mtx_t){.__type = type};
    return type & ~(mtx_plain | mtx_timed | mtx_recursive) ? thrd_error : thrd_success;
}

void mtx_destroy(mtx_t *mutex)
{
    (void)mutex;
}

static int own(mtx_t *mutex)
{
    __atomic_store_n(&mutex->__owner, __remi_self, __ATOMIC_RELAXED);
    mutex->__depth++;
    return thrd_success;
}

int mtx_trylock(mtx_t *mutex)
{
    bool is_had = try_word(&mutex->__word) || (mutex->__type & mtx_recursive && is_my_mutex(mutex));
    return is_had ? own(mutex) : thrd_busy;
}

int _remi_await_mutex(mtx_t *mutex, const struct timespec *time)
{
    if (time && !is_valid_time(time))
        return EINVAL;
    int error = await_word(&mutex->__word, _remi_deadline_at(REMI_CLOCK_WALL, time));
    if (!error)
        own(mutex);
    return error;
}

/* Waiting for oneself without a deadline is an error, where it could have been a hang. */
int mtx_lock(mtx_t *mutex)
{
    if (mtx_trylock(mutex) == thrd_success)
        return thrd_success;
    return is_my_mutex(mutex) ? thrd_error : outcome(_remi_await_mutex(mutex, NULL));
}

int mtx_timedlock(mtx_t *restrict mutex, const struct timespec *restrict time)
{
    if (mtx_trylock(mutex) == thrd_success)
        return thrd_success;
    return outcome(_remi_await_mutex(mutex, time));
}

int mtx_unlock(mtx_t *mutex)
{
    if (!is_my_mutex(mutex))
        return thrd_error;
    if (--mutex->__depth == 0) {
        __atomic_store_n(&mutex->__owner, NULL, __ATOMIC_RELAXED);
        release_word(&mutex->__word);
    }
    return thrd_success;
}

int cnd_init(cnd_t *condition)
{
    *condition = (cnd_t){0};
    return thrd_success;
}

/* It may be destroyed as soon as it has been signalled, while those who woke are still leaving. */
void cnd_destroy(cnd_t *condition)
{
    while (__atomic_load_n(&condition->__waiters, __ATOMIC_ACQUIRE))
        thrd_yield();
}

static int wake_waiters(cnd_t *condition, int count)
{
    __atomic_add_fetch(&condition->__signals, 1, __ATOMIC_SEQ_CST);
    if (__atomic_load_n(&condition->__waiters, __ATOMIC_SEQ_CST))
        wake(&condition->__signals, count);
    return thrd_success;
}

int cnd_signal(cnd_t *condition)
{
    return wake_waiters(condition, 1);
}

int cnd_broadcast(cnd_t *condition)
{
    return wake_waiters(condition, EVERYONE);
}

int _remi_await_condition(cnd_t *condition, mtx_t *mutex, uint64_t deadline)
{
    if (!is_my_mutex(mutex))
        return EPERM;
    __atomic_add_fetch(&condition->__waiters, 1, __ATOMIC_SEQ_CST);
    uint32_t seen = __atomic_load_n(&condition->__signals, __ATOMIC_SEQ_CST);
    uint32_t depth = mutex->__depth;
    mutex->__depth = 1;
    (void)mtx_unlock(mutex);

    int error = 0;
    while (!error && __atomic_load_n(&condition->__signals, __ATOMIC_ACQUIRE) == seen)
        error = wait_on(&condition->__signals, seen, deadline);
    __atomic_sub_fetch(&condition->__waiters, 1, __ATOMIC_RELEASE);

    if (mtx_lock(mutex) != thrd_success)
        return EDEADLK;
    mutex->__depth = depth;
    return error;
}

int cnd_wait(cnd_t *condition, mtx_t *mutex)
{
    return outcome(_remi_await_condition(condition, mutex, NO_DEADLINE));
}

int cnd_timedwait(cnd_t *restrict condition, mtx_t *restrict mutex,
                  const struct timespec *restrict time)
{
    if (!is_valid_time(time))
        return thrd_error;
    return outcome(
        _remi_await_condition(condition, mutex, _remi_deadline_at(REMI_CLOCK_WALL, time)));
}

void call_once(once_flag *flag, void (*function)(void))
{
    if (__atomic_load_n(&flag->__is_done, __ATOMIC_ACQUIRE))
        return;
    if (!try_word(&flag->__word) && await_word(&flag->__word, NO_DEADLINE) != 0)
        remi_trap0(TRAP_ABORT);
    if (!flag->__is_done)
        function();
    __atomic_store_n(&flag->__is_done, 1, __ATOMIC_RELEASE);
    release_word(&flag->__word);
}
