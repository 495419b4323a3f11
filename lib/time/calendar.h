/* The Gregorian calendar, for any year. Days and seconds count from the start of 1970. */
#ifndef LIB_TIME_CALENDAR_H
#define LIB_TIME_CALENDAR_H

#include <stdbool.h>
#include <time.h>

#define MINUTE 60L
#define HOUR (60 * MINUTE)
#define DAY (24 * HOUR)
#define TM_YEAR_BASE 1900

/* Past this, either way, no year fits in a struct tm. */
#define TIME_MAX (1L << 57)

struct date {
    long year;
    int month, day; /* from 0 and from 1, as in struct tm */
};

/* These two round down, where C's operators round toward 0. */
static inline long quotient(long dividend, long divisor)
{
    return dividend / divisor - (dividend % divisor < 0);
}

static inline long modulus(long dividend, long divisor)
{
    return dividend - quotient(dividend, divisor) * divisor;
}

/* Sunday is 0, and 1970 began on a Thursday. */
static inline int weekday_of(long day)
{
    return (int)modulus(day + 4, 7);
}

/* The first day of a month, which may be outside 0 to 11. */
long _remi_first_day(long year, long month);
struct date _remi_date_of(long day);

/* What a struct tm spells out, taken as UTC. Its members may be out of their ranges. */
time_t _remi_seconds_of(const struct tm *time);

/* Fills `result` with the time of a zone. It gives null and EOVERFLOW if the year does not fit. */
struct period {
    long offset; /* seconds east of UTC */
    bool is_dst;
    const char *name;
};
struct tm *_remi_break_down(time_t time, struct period period, struct tm *result);

#endif
