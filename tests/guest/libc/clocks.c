/* Clocks agree with each other, and no sleep ends early. */
#include <errno.h>
#include <sys/time.h>
#include <threads.h>
#include <unistd.h>
#include <vax.h>

#include "check.h"

#define MILLISECOND 1000000L
#define YEAR_2020 1577836800

static volatile int asts;

MI_PROGRAM(count_ast)
{
    asts++;
}

/* Nanoseconds since the call before. */
static long lap(void)
{
    static long before;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    long now = time.tv_sec * 1000 * MILLISECOND + time.tv_nsec;
    long passed = now - before;
    before = now;
    return passed;
}

int main(void)
{
    struct timeval value;
    struct timespec precise;
    time_t first = time(NULL);
    check(first > YEAR_2020, "time is the host's calendar");
    check(gettimeofday(&value, NULL) == 0 && timespec_get(&precise, TIME_UTC) == TIME_UTC &&
              first <= value.tv_sec && value.tv_sec <= precise.tv_sec &&
              precise.tv_sec <= time(NULL),
          "gettimeofday and timespec_get read the same clock");
    check(clock_gettime(99, &precise) == -1 && errno == EINVAL, "an unknown clock is EINVAL");

    clock_t before = clock();
    lap();
    check(usleep(20000) == 0 && lap() >= 20 * MILLISECOND, "usleep lasts its time");
    check(clock() - before >= CLOCKS_PER_SEC / 50, "and clock counts it");
    struct timespec duration = {0, 30 * MILLISECOND};
    lap();
    check(thrd_sleep(&duration, NULL) == 0 && lap() >= duration.tv_nsec, "thrd_sleep does too");

    long timer = vax_set_timer(MILLISECOND, MILLISECOND, count_ast, 0);
    bool is_whole = true;
    while (asts < 3) {
        lap();
        is_whole &= nanosleep(&duration, NULL) == 0 && lap() >= duration.tv_nsec;
    }
    vax_cancel_timer(timer);
    check(is_whole, "ASTs run during a sleep and do not shorten it");

    duration.tv_nsec = 1000 * MILLISECOND;
    check(nanosleep(&duration, NULL) == -1 && errno == EINVAL, "a bad duration is EINVAL");
    check_equal(sleep(0), 0, "a sleep of nothing returns");
    return checks_done();
}
