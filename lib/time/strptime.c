/*
 * Reads a time from text. newlib's strptime gives each number all the digits that follow, so it
 * cannot read 20240131, and it checks no range.
 */
#include <ctype.h>
#include <langinfo.h>
#include <strings.h>

#include "system/system.h"
#include "time/calendar.h"

#define UNSET (-1)

/* What has been read, and what cannot go into the result until all has been. */
struct reading {
    const char *at;
    struct tm *time;
    int century, year_of_century, hour_of_12, is_afternoon, week;
    int first_weekday; /* of that week */
    bool has_year, has_month, has_day, has_day_of_year, has_weekday;
};

static void skip_spaces(struct reading *reading)
{
    while (isspace((unsigned char)*reading->at))
        reading->at++;
}

/* It takes no more digits than `most` has, nor one that is sure to pass it. */
static bool take_number(struct reading *reading, int least, int most, int *number)
{
    skip_spaces(reading);
    if (!isdigit((unsigned char)*reading->at))
        return false;
    int value = 0;
    for (int room = most; room && 10 * value <= most && isdigit((unsigned char)*reading->at);
         room /= 10)
        value = 10 * value + *reading->at++ - '0';
    *number = value;
    return value >= least && value <= most;
}

/* For a member of struct tm that counts from `origin`. */
static bool take_from(struct reading *reading, int origin, int least, int most, int *member)
{
    int number = origin;
    bool is_good = take_number(reading, least, most, &number);
    *member = number - origin;
    return is_good;
}

/* One of `count` names of the locale's, in either case. */
static bool take_name(struct reading *reading, nl_item first, int count, int *index)
{
    for (int tried = 0; tried < count; tried++) {
        const char *name = nl_langinfo(first + tried);
        if (strncasecmp(reading->at, name, strlen(name)) == 0) {
            reading->at += strlen(name);
            *index = tried;
            return true;
        }
    }
    return false;
}

static bool take_two_digits(struct reading *reading, int most, int *number)
{
    const char *at = reading->at;
    if (!isdigit((unsigned char)at[0]) || !isdigit((unsigned char)at[1]))
        return false;
    *number = 10 * (at[0] - '0') + at[1] - '0';
    reading->at += 2;
    return *number <= most;
}

/* Z, +hh, +hhmm or +hh:mm */
static bool take_offset(struct reading *reading)
{
    skip_spaces(reading);
    char sign = *reading->at++;
    int hours = 0, minutes = 0;
    if (sign != 'Z') {
        if ((sign != '+' && sign != '-') || !take_two_digits(reading, 99, &hours))
            return false;
        reading->at += reading->at[0] == ':' && isdigit((unsigned char)reading->at[1]);
        if (isdigit((unsigned char)*reading->at) && !take_two_digits(reading, 59, &minutes))
            return false;
    }
    reading->time->tm_gmtoff = (sign == '-' ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
    return true;
}

static bool take_seconds_since_1970(struct reading *reading)
{
    const char *start = reading->at;
    time_t seconds = 0;
    while (isdigit((unsigned char)*reading->at) && seconds <= TIME_MAX)
        seconds = 10 * seconds + *reading->at++ - '0';
    return reading->at > start && localtime_r(&seconds, reading->time);
}

static bool take_date_field(struct reading *reading, char letter)
{
    struct tm *time = reading->time;
    switch (letter) {
    case 'Y':
        reading->century = reading->year_of_century = UNSET;
        return reading->has_year = take_from(reading, TM_YEAR_BASE, 0, 9999, &time->tm_year);
    case 'C':
        return reading->has_year = take_number(reading, 0, 99, &reading->century);
    case 'y':
        return reading->has_year = take_number(reading, 0, 99, &reading->year_of_century);
    case 'm':
        return reading->has_month = take_from(reading, 1, 1, 12, &time->tm_mon);
    case 'b':
    case 'B':
    case 'h':
        return reading->has_month = take_name(reading, MON_1, 12, &time->tm_mon) ||
                                    take_name(reading, ABMON_1, 12, &time->tm_mon);
    case 'd':
    case 'e':
        return reading->has_day = take_number(reading, 1, 31, &time->tm_mday);
    case 'j':
        return reading->has_day_of_year = take_from(reading, 1, 1, 366, &time->tm_yday);
    case 'a':
    case 'A':
        return reading->has_weekday = take_name(reading, DAY_1, 7, &time->tm_wday) ||
                                      take_name(reading, ABDAY_1, 7, &time->tm_wday);
    case 'u':
    case 'w':
        reading->has_weekday =
            take_number(reading, letter == 'u', 6 + (letter == 'u'), &time->tm_wday);
        time->tm_wday %= 7;
        return reading->has_weekday;
    case 'U':
    case 'W':
        reading->first_weekday = letter == 'W';
        return take_number(reading, 0, 53, &reading->week);
    case 'V': /* ISO's weeks and their years are read, and not used */
    case 'g':
    case 'G':
        return take_number(reading, 0, letter == 'V' ? 53 : letter == 'g' ? 99 : 9999, &(int){0});
    default:
        return false;
    }
}

static bool take_field(struct reading *reading, char letter)
{
    switch (letter) {
    case 'H':
    case 'k':
        reading->hour_of_12 = UNSET;
        return take_number(reading, 0, 23, &reading->time->tm_hour);
    case 'I':
    case 'l':
        return take_number(reading, 1, 12, &reading->hour_of_12);
    case 'p':
        return take_name(reading, AM_STR, 2, &reading->is_afternoon);
    case 'M':
        return take_number(reading, 0, 59, &reading->time->tm_min);
    case 'S':
        return take_number(reading, 0, 61, &reading->time->tm_sec);
    case 's':
        return take_seconds_since_1970(reading);
    case 'z':
        return take_offset(reading);
    case 'Z':
        skip_spaces(reading);
        reading->at += strcspn(reading->at, " \t\n");
        return true;
    case '%':
        return *reading->at++ == '%';
    default:
        return take_date_field(reading, letter);
    }
}

/* The format that a letter is short for, or null. */
static const char *expansion_of(char letter)
{
    static const char *const expansions[] = {"c%a %b %e %T %Y",
                                             "D%m/%d/%y",
                                             "x%m/%d/%y",
                                             "F%Y-%m-%d",
                                             "r%I:%M:%S %p",
                                             "R%H:%M",
                                             "T%R:%S",
                                             "X%T",
                                             "n ",
                                             "t ",
                                             NULL};
    const char *const *expansion = expansions;
    while (*expansion && **expansion != letter)
        expansion++;
    return *expansion ? *expansion + 1 : NULL;
}

/* Flags, widths and the E and O of other calendars are strftime's, and mean nothing here. */
static bool take_format(struct reading *reading, const char *format) /* NOLINT(misc-no-recursion) */
{
    for (; *format; format++) {
        if (isspace((unsigned char)*format)) {
            skip_spaces(reading);
        } else if (*format == '%') {
            format += 1 + strspn(format + 1, "_-^#+0123456789EO");
            const char *expansion = expansion_of(*format);
            if (!(expansion ? take_format(reading, expansion) : take_field(reading, *format)))
                return false;
        } else if (*reading->at++ != *format) {
            return false;
        }
    }
    return true;
}

/* Works out the members that follow from those that were given. */
static void complete_date(struct reading *reading, struct tm *time)
{
    long year = (long)time->tm_year + TM_YEAR_BASE, new_year = _remi_first_day(year, 0);
    if (reading->week != UNSET && reading->has_weekday && !reading->has_day_of_year) {
        time->tm_yday =
            (int)(modulus(reading->first_weekday - weekday_of(new_year), 7) +
                  7 * (reading->week - 1) + modulus(time->tm_wday - reading->first_weekday, 7));
        reading->has_day_of_year = true;
    }
    if (reading->has_day_of_year && reading->has_year &&
        !(reading->has_month && reading->has_day)) {
        struct date date = _remi_date_of(new_year + time->tm_yday);
        time->tm_year = (int)(date.year - TM_YEAR_BASE);
        time->tm_mon = date.month;
        time->tm_mday = date.day;
    }
    if (!reading->has_year && !reading->has_month && !reading->has_day)
        return;
    year = (long)time->tm_year + TM_YEAR_BASE;
    long day = _remi_first_day(year, time->tm_mon) + time->tm_mday - 1;
    time->tm_yday = (int)(day - _remi_first_day(year, 0));
    if (!reading->has_weekday)
        time->tm_wday = weekday_of(day);
}

WEAK char *strptime(const char *text, const char *format, struct tm *time)
{
    struct reading reading = {.at = text,
                              .time = time,
                              .century = UNSET,
                              .year_of_century = UNSET,
                              .hour_of_12 = UNSET,
                              .week = UNSET};
    if (!take_format(&reading, format))
        return NULL;
    if (reading.hour_of_12 != UNSET)
        time->tm_hour = reading.hour_of_12 % 12 + 12 * reading.is_afternoon;

    /* A year with no century is one of 1969 to 2068. */
    int year = reading.year_of_century;
    if (reading.century != UNSET)
        time->tm_year = 100 * reading.century + (year == UNSET ? 0 : year) - TM_YEAR_BASE;
    else if (year != UNSET)
        time->tm_year = year < 69 ? year + 100 : year;
    complete_date(&reading, time);
    return (char *)reading.at;
}

/* Every locale writes times alike. */
WEAK char *strptime_l(const char *text, const char *format, struct tm *time, locale_t locale)
{
    (void)locale;
    return strptime(text, format, time);
}
