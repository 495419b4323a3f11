/* Between seconds and dates: gmtime_r, timegm, and what local time shares with them. */
#include "time/calendar.h"

#include <limits.h>

#include "system/system.h"

#define DAYS_IN_400_YEARS 146097

/* Days from 1 March of the year 0 to 1970. */
#define DAYS_BEFORE_1970 719468

/*
 * Years are taken to start in March, which puts the leap day last. From there the months' lengths
 * repeat as 31, 30, 31, 30, 31: 153 days in every five.
 */
long _remi_first_day(long year, long month)
{
    year += quotient(month - 2, 12);
    long leap_days = quotient(year, 4) - quotient(year, 100) + quotient(year, 400);
    return 365 * year + leap_days + (153 * modulus(month - 2, 12) + 2) / 5 - DAYS_BEFORE_1970;
}

/* Counting in months of the average length is never out by more than one. */
struct date _remi_date_of(long day)
{
    long months = quotient(day * 400 * 12, DAYS_IN_400_YEARS) + 1;
    while (_remi_first_day(1970, months) > day)
        months--;
    return (struct date){1970 + quotient(months, 12), (int)modulus(months, 12),
                         (int)(day - _remi_first_day(1970, months)) + 1};
}

time_t _remi_seconds_of(const struct tm *time)
{
    long day =
        _remi_first_day((long)time->tm_year + TM_YEAR_BASE, time->tm_mon) + time->tm_mday - 1;
    return day * DAY + time->tm_hour * HOUR + time->tm_min * MINUTE + time->tm_sec;
}

static struct tm *overflow(void)
{
    errno = EOVERFLOW;
    return NULL;
}

struct tm *_remi_break_down(time_t time, struct period period, struct tm *result)
{
    if (time > TIME_MAX || time < -TIME_MAX)
        return overflow();
    long day = quotient(time + period.offset, DAY), second = modulus(time + period.offset, DAY);
    struct date date = _remi_date_of(day);
    if (date.year - TM_YEAR_BASE > INT_MAX || date.year - TM_YEAR_BASE < INT_MIN)
        return overflow();
    *result = (struct tm){
        .tm_year = (int)(date.year - TM_YEAR_BASE),
        .tm_mon = date.month,
        .tm_mday = date.day,
        .tm_hour = (int)(second / HOUR),
        .tm_min = (int)(second % HOUR / MINUTE),
        .tm_sec = (int)(second % MINUTE),
        .tm_wday = weekday_of(day),
        .tm_yday = (int)(day - _remi_first_day(date.year, 0)),
        .tm_isdst = period.is_dst,
        .tm_gmtoff = period.offset,
        .tm_zone = period.name,
    };
    return result;
}

static const struct period greenwich = {.name = "GMT"};

WEAK struct tm *gmtime_r(const time_t *time, struct tm *result)
{
    return _remi_break_down(*time, greenwich, result);
}

WEAK time_t timegm(struct tm *time)
{
    time_t seconds = _remi_seconds_of(time);
    return _remi_break_down(seconds, greenwich, time) ? seconds : -1;
}
