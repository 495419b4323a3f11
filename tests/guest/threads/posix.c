/* POSIX's threads, keys, once, mutexes and conditions, and the error numbers that they give. */
#include <errno.h>
#include <malloc.h>
#include <mi.h>
#include <pthread.h>
#include <remi.h>
#include <threads.h>

#include "check.h"
#include "posix.h"

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t changed = PTHREAD_COND_INITIALIZER;
static pthread_spinlock_t spin_lock;
static pthread_key_t key;
static int counter, turn;
static char story[8];

static void note(void *letter)
{
    story[strlen(story)] = *(const char *)letter;
}

static void *own_identity(void *unused)
{
    (void)unused;
    return pthread_self() == thrd_current() ? pthread_self() : NULL;
}

MI_PROGRAM(note_exit)
{
    note("x");
}

MI_PROGRAM(exit_early)
{
    mi_set_exit(note_exit);
    pthread_cleanup_push(note, "a");
    pthread_cleanup_push(note, "b");
    pthread_cleanup_push(note, "-");
    pthread_cleanup_pop(0);
    pthread_exit(story);
    pthread_cleanup_pop(0);
    pthread_cleanup_pop(0);
}

static void *leave_in_a_program(void *unused)
{
    pthread_setspecific(key, "k");
    mi_call(exit_early);
    return unused;
}

static void check_lives(void)
{
    pthread_t thread;
    void *result;
    check(!pthread_create(&thread, NULL, own_identity, NULL) && !pthread_join(thread, &result) &&
              pthread_equal(thread, result) && !pthread_equal(thread, pthread_self()),
          "a thread's result is a whole pointer, and it is a C11 thread too");
    check_equal(pthread_join(pthread_self(), NULL), EDEADLK, "a thread cannot join itself");

    pthread_key_create(&key, note);
    check_equal(run(leave_in_a_program, NULL), story, "pthread_exit gives the result");
    check_text(story, "baxk", "it runs cleanups, newest first, then exits, then destructors");
    check(!pthread_getspecific(key), "a key's value is each thread's own");
    check(!pthread_key_delete(key) && pthread_key_delete(key) == EINVAL &&
              pthread_setspecific(key, "") == EINVAL,
          "a deleted key is refused");
}

static void *pass_mutex(void *unused)
{
    pthread_mutex_lock(&mutex);
    pthread_mutex_unlock(&mutex);
    return unused;
}

static void check_detached(void)
{
    pthread_attr_t attributes;
    pthread_t born_detached, detached;
    size_t size = 0, heap_before = mallinfo().uordblks;
    pthread_attr_init(&attributes);
    check(pthread_attr_setstacksize(&attributes, 1) == EINVAL &&
              pthread_attr_setstacksize(&attributes, 1UL << 30) == EINVAL &&
              !pthread_attr_setstacksize(&attributes, 1 << 20) &&
              !pthread_attr_getstacksize(&attributes, &size) && size == 1 << 20,
          "a stack size is accepted only if the thread will have that much");
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);

    pthread_mutex_lock(&mutex);
    pthread_create(&born_detached, &attributes, pass_mutex, NULL);
    pthread_create(&detached, NULL, pass_mutex, NULL);
    check(!pthread_detach(detached) && pthread_detach(detached) == EINVAL &&
              pthread_join(born_detached, NULL) == EINVAL,
          "a detached thread cannot be joined, or detached again");
    pthread_mutex_unlock(&mutex);
    while (remi_statistics().threads > 1)
        sched_yield();
    check_equal(mallinfo().uordblks, heap_before, "detached threads leave nothing behind");
}

static void count_slowly(void)
{
    int before = counter;
    sched_yield();
    counter = before + 1;
}

static void *count_under_locks(void *unused)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, count_slowly);
    for (int round = 0; round < ROUNDS; round++) {
        pthread_mutex_lock(&mutex);
        count_slowly();
        pthread_mutex_unlock(&mutex);
    }
    return unused;
}

static void *count_under_spin_lock(void *unused)
{
    pthread_spin_lock(&spin_lock);
    count_slowly();
    pthread_spin_unlock(&spin_lock);
    return unused;
}

static void *unlock(void *which)
{
    return (void *)(intptr_t)pthread_mutex_unlock(which);
}

static pthread_mutex_t *locked(int type)
{
    static pthread_mutex_t made;
    pthread_mutexattr_t attributes;
    pthread_mutexattr_init(&attributes);
    pthread_mutexattr_settype(&attributes, type);
    pthread_mutex_init(&made, &attributes);
    pthread_mutex_lock(&made);
    return &made;
}

static void check_mutexes(void)
{
    run_workers(count_under_locks);
    check_equal(counter, 1 + WORKERS * ROUNDS, "a mutex loses no update, and once is once");
    counter = 0;
    pthread_spin_init(&spin_lock, PTHREAD_PROCESS_PRIVATE);
    run_workers(count_under_spin_lock);
    check_equal(counter, WORKERS, "nor does a spin lock");

    pthread_mutex_t *one = locked(PTHREAD_MUTEX_ERRORCHECK);
    check(pthread_mutex_lock(one) == EDEADLK && pthread_mutex_trylock(one) == EBUSY &&
              run(unlock, one) == (void *)EPERM && pthread_mutex_destroy(one) == EBUSY &&
              !pthread_mutex_unlock(one) && pthread_mutex_unlock(one) == EPERM,
          "an error-checking mutex names each mistake");
    one = locked(PTHREAD_MUTEX_RECURSIVE);
    check(!pthread_mutex_lock(one) && run(unlock, one) == (void *)EPERM &&
              !pthread_mutex_unlock(one) && !pthread_mutex_unlock(one) &&
              pthread_mutex_unlock(one) == EPERM,
          "a recursive mutex counts");
    one = locked(PTHREAD_MUTEX_NORMAL);
    struct timespec time = soon(CLOCK_REALTIME);
    check(pthread_mutex_timedlock(one, &time) == ETIMEDOUT && has_passed(CLOCK_REALTIME, time) &&
              pthread_mutex_timedlock(one, &no_time) == EINVAL,
          "a normal mutex lets its owner wait for itself");
    check(!run(unlock, one) && !pthread_mutex_trylock(one), "and another thread unlock it");
}

/* They take their turns from the last to the first. */
static void *take_turn(void *number)
{
    pthread_mutex_lock(&mutex);
    while (turn != WORKERS - 1 - (intptr_t)number)
        pthread_cond_wait(&changed, &mutex);
    turn++;
    pthread_cond_broadcast(&changed);
    pthread_mutex_unlock(&mutex);
    return NULL;
}

static bool times_out(pthread_cond_t *condition, clockid_t clock)
{
    struct timespec time = soon(clock);
    pthread_mutex_lock(&mutex);
    bool has_timed_out = pthread_cond_timedwait(condition, &mutex, &time) == ETIMEDOUT;
    return !pthread_mutex_unlock(&mutex) && has_timed_out && has_passed(clock, time);
}

static void check_conditions(void)
{
    run_workers(take_turn);
    check_equal(turn, WORKERS, "a broadcast wakes every waiter");
    check_equal(pthread_cond_wait(&changed, &mutex), EPERM, "a wait needs the mutex");
    check(times_out(&changed, CLOCK_REALTIME), "a timed wait ends with the mutex held");

    pthread_condattr_t attributes;
    pthread_cond_t monotonic;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&monotonic, &attributes);
    check(times_out(&monotonic, CLOCK_MONOTONIC), "a condition keeps to its own clock");
}

int main(void)
{
    check_lives();
    check_detached();
    check_mutexes();
    check_conditions();
    return checks_done();
}
