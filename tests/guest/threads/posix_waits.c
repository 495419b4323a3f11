/* POSIX's read-write locks, barriers and semaphores. */
#include <errno.h>
#include <semaphore.h>
#include <stdatomic.h>

#include "check.h"
#include "posix.h"

static pthread_rwlock_t lock = PTHREAD_RWLOCK_INITIALIZER;
static pthread_barrier_t barrier;
static sem_t places;
static atomic_int inside, most_inside, mistakes, arrivals, serial_threads;
static int written;

static void stay_a_while(void)
{
    int count = ++inside;
    if (count > most_inside)
        most_inside = count;
    sched_yield();
    inside--;
}

static void *read_or_write(void *number)
{
    for (int round = 0; round < ROUNDS; round++) {
        bool writes = ((intptr_t)number + round) % 3 == 0;
        mistakes += (writes ? pthread_rwlock_wrlock : pthread_rwlock_rdlock)(&lock) != 0;
        int before = written;
        mistakes += writes && inside;
        stay_a_while();
        mistakes += written != before;
        if (writes)
            written++;
        mistakes += pthread_rwlock_unlock(&lock) != 0;
    }
    return NULL;
}

static void *fail_to_get_in(void *unused)
{
    (void)unused;
    struct timespec time = soon(CLOCK_REALTIME);
    return (void *)(intptr_t)(pthread_rwlock_tryrdlock(&lock) == EBUSY &&
                              pthread_rwlock_timedrdlock(&lock, &time) == ETIMEDOUT &&
                              pthread_rwlock_timedwrlock(&lock, &no_time) == EINVAL &&
                              pthread_rwlock_unlock(&lock) == EPERM);
}

static void check_read_write_locks(void)
{
    run_workers(read_or_write);
    check(!mistakes && written == WORKERS * ROUNDS / 3, "a writer is alone");
    check(most_inside > 1, "readers are not");
    check(!pthread_rwlock_rdlock(&lock) && !pthread_rwlock_tryrdlock(&lock) &&
              pthread_rwlock_trywrlock(&lock) == EBUSY && !pthread_rwlock_unlock(&lock) &&
              !pthread_rwlock_unlock(&lock) && pthread_rwlock_unlock(&lock) == EPERM,
          "a thread may read twice over");
    pthread_rwlock_wrlock(&lock);
    check(pthread_rwlock_wrlock(&lock) == EDEADLK && pthread_rwlock_rdlock(&lock) == EDEADLK,
          "a writer cannot wait for itself");
    check(run(fail_to_get_in, NULL), "nor can another thread get in, or unlock it");
    check(pthread_rwlock_destroy(&lock) == EBUSY && !pthread_rwlock_unlock(&lock) &&
              !pthread_rwlock_destroy(&lock),
          "it can be destroyed once it is free, even if a wait timed out");
}

static void *keep_in_step(void *unused)
{
    for (int round = 1; round <= ROUNDS; round++) {
        arrivals++;
        serial_threads += pthread_barrier_wait(&barrier) == PTHREAD_BARRIER_SERIAL_THREAD;
        mistakes += arrivals < round * WORKERS;
    }
    return unused;
}

static void *meet_and_destroy(void *unused)
{
    if (pthread_barrier_wait(&barrier) != 0) {
        mistakes += pthread_barrier_destroy(&barrier) != 0;
        memset(&barrier, 0, sizeof barrier);
    }
    return unused;
}

static void check_barriers(void)
{
    check_equal(pthread_barrier_init(&barrier, NULL, 0), EINVAL, "a barrier needs a count");
    pthread_barrier_init(&barrier, NULL, WORKERS);
    run_workers(keep_in_step);
    check(!mistakes && serial_threads == ROUNDS, "it holds each round, and singles out one thread");
    run_workers(meet_and_destroy);
    check(!mistakes, "that thread may destroy it at once");
}

static void *take_a_place(void *unused)
{
    for (int round = 0; round < ROUNDS; round++) {
        mistakes += sem_wait(&places) != 0;
        stay_a_while();
        mistakes += sem_post(&places) != 0;
    }
    return unused;
}

static void check_semaphores(void)
{
    int value;
    most_inside = 0;
    sem_init(&places, 0, 2);
    run_workers(take_a_place);
    check(!mistakes && most_inside == 2 && !sem_getvalue(&places, &value) && value == 2,
          "a semaphore lets in as many as its value");

    struct timespec time = soon(CLOCK_REALTIME);
    sem_init(&places, 0, 0);
    check(sem_trywait(&places) == -1 && errno == EAGAIN, "at 0, sem_trywait fails");
    check(sem_timedwait(&places, &time) == -1 && errno == ETIMEDOUT &&
              has_passed(CLOCK_REALTIME, time) && !sem_getvalue(&places, &value) && value == 0,
          "and sem_timedwait times out");
    check(!sem_post(&places) && !sem_timedwait(&places, &no_time),
          "the time is not looked at if there is no wait");
    check(sem_init(&places, 0, SEM_VALUE_MAX + 1U) == -1 && errno == EINVAL &&
              !sem_init(&places, 0, SEM_VALUE_MAX) && sem_post(&places) == -1 && errno == EOVERFLOW,
          "the value cannot pass SEM_VALUE_MAX");
}

int main(void)
{
    check_read_write_locks();
    check_barriers();
    check_semaphores();
    return checks_done();
}
