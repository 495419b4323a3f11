/* Time and sleep. */
#include <reent.h>
#include <sys/time.h>
#include <sys/times.h>
#include <unistd.h>

#include "system/system.h"

#define MICROSECOND 1000L

int64_t __remi_started;

int64_t _remi_nanoseconds(const struct timespec *time)
{
    if (time->tv_sec >= INT64_MAX / BILLION)
        return INT64_MAX;
    return time->tv_sec < 0 ? 0 : time->tv_sec * BILLION + time->tv_nsec;
}

/* The extra nanosecond keeps the result from ever being NO_DEADLINE. */
uint64_t _remi_deadline_after(int64_t nanoseconds)
{
    int64_t now = read_clock(REMI_CLOCK_MONOTONIC) + 1;
    return nanoseconds > INT64_MAX - now ? INT64_MAX : now + nanoseconds;
}

int _remi_sleep(const struct timespec *duration, struct timespec *remaining)
{
    if (duration->tv_sec < 0 || !is_valid_time(duration))
        return EINVAL;
    uint64_t deadline = _remi_deadline_after(_remi_nanoseconds(duration));
    int error = (int)-_remi_wait_in_trap(BY_ANY_HANDLER, TRAP_WAIT, 0, 0, deadline);
    if (error == EINTR && remaining) {
        int64_t left = (int64_t)deadline - read_clock(REMI_CLOCK_MONOTONIC);
        *remaining = to_timespec(left > 0 ? left : 0);
    }
    return error == ETIMEDOUT ? 0 : error;
}

WEAK int nanosleep(const struct timespec *duration, struct timespec *remaining)
{
    return (int)checked(-_remi_sleep(duration, remaining));
}

WEAK int usleep(useconds_t microseconds)
{
    struct timespec duration = to_timespec((int64_t)microseconds * MICROSECOND);
    return (int)checked(-_remi_sleep(&duration, NULL));
}

WEAK unsigned sleep(unsigned seconds)
{
    struct timespec time = {.tv_sec = seconds};
    return _remi_sleep(&time, &time) == 0 ? 0 : (unsigned)time.tv_sec;
}

static bool is_clock(clockid_t id)
{
    return id == CLOCK_REALTIME || id == CLOCK_MONOTONIC;
}

WEAK int clock_gettime(clockid_t id, struct timespec *time)
{
    if (!is_clock(id))
        return fail(EINVAL);
    *time = to_timespec(read_clock(id == CLOCK_REALTIME ? REMI_CLOCK_WALL : REMI_CLOCK_MONOTONIC));
    return 0;
}

WEAK int clock_getres(clockid_t id, struct timespec *resolution)
{
    if (!is_clock(id))
        return fail(EINVAL);
    if (resolution)
        *resolution = to_timespec(1);
    return 0;
}

WEAK int timespec_get(struct timespec *time, int base)
{
    if (base != TIME_UTC)
        return 0;
    *time = to_timespec(read_clock(REMI_CLOCK_WALL));
    return base;
}

int _gettimeofday_r(REENT, struct timeval *time, void *zone)
{
    struct timespec now = to_timespec(read_clock(REMI_CLOCK_WALL));
    if (time)
        *time = (struct timeval){now.tv_sec, now.tv_nsec / MICROSECOND};
    if (zone)
        *(struct timezone *)zone = (struct timezone){0};
    return 0;
}

/* The kernel keeps no account of processor time, so this is the time since the process began. */
clock_t _times_r(REENT, struct tms *times)
{
    clock_t ticks =
        (read_clock(REMI_CLOCK_MONOTONIC) - __remi_started) / (BILLION / CLOCKS_PER_SEC);
    if (times)
        *times = (struct tms){.tms_utime = ticks};
    return ticks;
}

WEAK clock_t clock(void)
{
    return _times_r(_REENT, NULL);
}
