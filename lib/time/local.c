/* Local time: the zone that TZ names now, and conversions to and from it. */
#include <stdlib.h>

#include "newlib/hooks.h"
#include "system/system.h"
#include "time/zone.h"

/* newlib's strftime calls these too. The lock guards the zone and its names. */
void __tz_lock(void), __tz_unlock(void), _tzset_unlocked(void);

static struct zone zone = {.rule = {.standard.name = "GMT", .summer.name = "GMT"}};
static char *loaded_name; /* the TZ that gave it, or null for none */

/* A zone that has given up summer time keeps the name that it last had. */
static void set_variables(void)
{
    struct period summer = zone.rule.summer;
    for (size_t index = zone.count; !summer.is_dst && index-- > 0;)
        if (zone.history[index].period.is_dst)
            summer = zone.history[index].period;
    _tzname[0] = (char *)zone.rule.standard.name;
    _tzname[1] = (char *)summer.name;
    _timezone = -zone.rule.standard.offset;
    _daylight = summer.is_dst;
}

void _tzset_unlocked(void)
{
    const char *name = getenv("TZ");
    if (name && loaded_name ? strcmp(name, loaded_name) == 0 : name == loaded_name)
        return;
    int saved = errno;
    struct transition *old_history = zone.history;
    zone = _remi_load_zone(name ? name : "GMT0");
    free(old_history);
    free(loaded_name);
    loaded_name = name ? strdup(name) : NULL;
    set_variables();
    errno = saved;
}

static void lock_zone(void)
{
    __tz_lock();
    _tzset_unlocked();
}

WEAK void _tzset_r(REENT)
{
    lock_zone();
    __tz_unlock();
}

WEAK void tzset(void)
{
    _tzset_r(_REENT);
}

WEAK struct tm *localtime_r(const time_t *time, struct tm *result)
{
    time_t seconds = *time;
    lock_zone();
    struct period period = _remi_zone_at(&zone, seconds);
    __tz_unlock();
    return _remi_break_down(seconds, period, result);
}

/* The offset of the nearest summer, or winter, within seven years. Steps of six days miss none. */
static long nearest_offset(time_t time, bool is_dst)
{
    for (long distance = 0; _daylight && distance < 7 * 365 * DAY; distance += 6 * DAY)
        for (int side = -1; side <= 1; side += 2) {
            struct period period = _remi_zone_at(&zone, time + side * distance);
            if (period.is_dst == is_dst)
                return period.offset;
        }
    return _remi_zone_at(&zone, time).offset;
}

/*
 * The offset at which a clock shows this time. Around a change it may show it twice, and then
 * `is_dst` chooses, or if that is negative the first counts. Or it may skip it, and then it is read
 * by the clock of before.
 */
static long offset_for(time_t clock, int is_dst)
{
    time_t near = clock - _remi_zone_at(&zone, clock).offset;
    for (int days = -1; days <= 1; days++) {
        long offset = _remi_zone_at(&zone, near + days * DAY).offset;
        struct period then = _remi_zone_at(&zone, clock - offset);
        if (then.offset == offset && (is_dst < 0 || then.is_dst == (is_dst > 0)))
            return offset;
    }
    return is_dst < 0 ? _remi_zone_at(&zone, near - DAY).offset : nearest_offset(near, is_dst > 0);
}

/* Seconds that are out of range are time that passes, so they play no part in the offset. */
long _remi_local_offset(const void *time)
{
    struct tm clock = *(const struct tm *)time;
    clock.tm_sec = clock.tm_sec < 0 ? 0 : clock.tm_sec > 59 ? 59 : clock.tm_sec;
    lock_zone();
    long offset = offset_for(_remi_seconds_of(&clock), clock.tm_isdst);
    __tz_unlock();
    return offset;
}

WEAK time_t mktime(struct tm *time)
{
    time_t seconds = _remi_seconds_of(time) - _remi_local_offset(time);
    return localtime_r(&seconds, time) ? seconds : -1;
}
