/* What the tests of POSIX's threads share. */
#ifndef TESTS_POSIX_H
#define TESTS_POSIX_H

#include <pthread.h>
#include <stdbool.h>
#include <stdint.h>

enum {
    WORKERS = 6,
    ROUNDS = 50,
    BILLION = 1000000000
};

static const struct timespec no_time = {.tv_nsec = BILLION};

static inline void *run(void *(*function)(void *), void *argument)
{
    pthread_t thread;
    void *result = "it did not start";
    if (pthread_create(&thread, NULL, function, argument) == 0)
        pthread_join(thread, &result);
    return result;
}

/* Gives each worker its number. */
static inline void run_workers(void *(*function)(void *))
{
    pthread_t threads[WORKERS];
    for (intptr_t index = 0; index < WORKERS; index++)
        pthread_create(&threads[index], NULL, function, (void *)index);
    for (int index = 0; index < WORKERS; index++)
        pthread_join(threads[index], NULL);
}

static inline struct timespec soon(clockid_t clock)
{
    struct timespec time;
    clock_gettime(clock, &time);
    time.tv_nsec += BILLION / 200;
    return (struct timespec){time.tv_sec + time.tv_nsec / BILLION, time.tv_nsec % BILLION};
}

static inline bool has_passed(clockid_t clock, struct timespec time)
{
    struct timespec now;
    clock_gettime(clock, &now);
    return now.tv_sec > time.tv_sec || (now.tv_sec == time.tv_sec && now.tv_nsec >= time.tv_nsec);
}

#endif
