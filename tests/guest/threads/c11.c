/* Each part of <threads.h> does what C11 says. */
#include <threads.h>

#include "check.h"

enum {
    WORKERS = 8,
    ROUNDS = 200
};

static mtx_t mutex;
static cnd_t changed;
static tss_t key;
static int counter, once_runs, destroyed, turn;

static int run(thrd_start_t function, void *argument)
{
    thrd_t thread;
    int result = -1;
    if (thrd_create(&thread, function, argument) == thrd_success)
        (void)thrd_join(thread, &result);
    return result;
}

/* Gives each worker its number, and returns the sum of their results. */
static int run_workers(thrd_start_t function)
{
    thrd_t threads[WORKERS];
    int sum = 0;
    for (intptr_t index = 0; index < WORKERS; index++)
        (void)thrd_create(&threads[index], function, (void *)index);
    for (int index = 0, result; index < WORKERS; index++)
        sum += thrd_join(threads[index], &result) == thrd_success ? result : -1000;
    return sum;
}

static struct timespec soon(void)
{
    struct timespec time;
    (void)timespec_get(&time, TIME_UTC);
    time.tv_nsec += 5000000;
    return (struct timespec){time.tv_sec + time.tv_nsec / 1000000000, time.tv_nsec % 1000000000};
}

static bool has_passed(struct timespec time)
{
    struct timespec now;
    (void)timespec_get(&now, TIME_UTC);
    return now.tv_sec > time.tv_sec || (now.tv_sec == time.tv_sec && now.tv_nsec >= time.tv_nsec);
}

static int leave_early(void *creator)
{
    thrd_exit(thrd_equal(thrd_current(), creator) ? 0 : 17);
}

static int add_slowly(void *number)
{
    for (int round = 0; round < ROUNDS; round++) {
        (void)mtx_lock(&mutex);
        int seen = counter;
        thrd_yield();
        counter = seen + 1;
        (void)mtx_unlock(&mutex);
    }
    return (int)(intptr_t)number;
}

static int try_locking(void *unused)
{
    (void)unused;
    struct timespec time = soon();
    return mtx_trylock(&mutex) == thrd_busy && mtx_timedlock(&mutex, &time) == thrd_timedout &&
           has_passed(time) && mtx_unlock(&mutex) == thrd_error;
}

static void check_mutexes(void)
{
    (void)mtx_init(&mutex, mtx_timed | mtx_recursive);
    check(mtx_lock(&mutex) == thrd_success && mtx_trylock(&mutex) == thrd_success &&
              mtx_unlock(&mutex) == thrd_success,
          "a recursive mutex is taken twice");
    check_equal(run(try_locking, NULL), 1, "until its last unlock, others cannot have it");
    (void)mtx_unlock(&mutex);
    mtx_destroy(&mutex);

    (void)mtx_init(&mutex, mtx_plain);
    check_equal(run_workers(add_slowly), WORKERS * (WORKERS - 1) / 2, "join gives each result");
    check_equal(counter, WORKERS * ROUNDS, "a mutex keeps threads apart");
    (void)mtx_lock(&mutex);
    check_equal(mtx_lock(&mutex), thrd_error, "locking a plain mutex twice is an error");
    (void)mtx_unlock(&mutex);
}

/* The workers go last first, so nearly all must wait. */
static int take_turn(void *number)
{
    (void)mtx_lock(&mutex);
    while (turn != WORKERS - 1 - (intptr_t)number)
        (void)cnd_wait(&changed, &mutex);
    turn++;
    (void)cnd_broadcast(&changed);
    return mtx_unlock(&mutex) == thrd_success;
}

static int announce(void *unused)
{
    (void)unused;
    (void)mtx_lock(&mutex);
    turn = 0;
    (void)cnd_signal(&changed);
    return mtx_unlock(&mutex);
}

static void check_conditions(void)
{
    (void)cnd_init(&changed);
    check_equal(run_workers(take_turn), WORKERS, "a broadcast wakes every waiter");

    struct timespec time = soon();
    (void)mtx_lock(&mutex);
    /* NOLINTNEXTLINE(bugprone-spuriously-wake-up-functions,cert-con36-c,cert-con54-cpp) */
    check(cnd_timedwait(&changed, &mutex, &time) == thrd_timedout && has_passed(time),
          "a timed wait ends at its time");
    thrd_t thread;
    (void)thrd_create(&thread, announce, NULL);
    (void)thrd_detach(thread);
    time.tv_sec = INT64_MAX;
    int outcome = thrd_success;
    while (turn != 0 && outcome == thrd_success)
        outcome = cnd_timedwait(&changed, &mutex, &time);
    check(outcome == thrd_success && mtx_unlock(&mutex) == thrd_success,
          "a detached thread's signal ends a wait with a far deadline");
    cnd_destroy(&changed);
}

static void run_slowly(void)
{
    thrd_yield();
    once_runs++;
}

static int call_it_once(void *unused)
{
    (void)unused;
    static once_flag flag = ONCE_FLAG_INIT;
    call_once(&flag, run_slowly);
    return once_runs;
}

static void destroy_and_set_again(void *value)
{
    destroyed++;
    (void)tss_set(key, value);
}

static int keep_value(void *value)
{
    return !tss_get(key) && tss_set(key, value) == thrd_success && tss_get(key) == value;
}

static void check_storage(void)
{
    (void)tss_create(&key, destroy_and_set_again);
    (void)tss_set(key, &key);
    check(run(keep_value, &counter) == 1 && tss_get(key) == &key, "each thread has its own value");
    check_equal(destroyed, TSS_DTOR_ITERATIONS, "a destructor runs while it sets a new value");
    tss_delete(key);
    check(tss_create(&key, NULL) == thrd_success && !tss_get(key), "a new key starts null");
    int keys = 1;
    while (tss_create(&key, NULL) == thrd_success)
        keys++;
    check_equal(keys, 128, "there are 128 keys");
}

int main(void)
{
    check_equal(run(leave_early, thrd_current()), 17, "thrd_exit gives the result");
    check_equal(thrd_join(thrd_current(), NULL), thrd_error, "a thread cannot join itself");
    check_mutexes();
    check_conditions();
    check_equal(run_workers(call_it_once), WORKERS, "call_once runs once, and all wait for it");
    check_storage();
    return checks_done();
}
