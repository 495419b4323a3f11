/* Reads TZ's POSIX form, and applies it. Each take_ function steps over what it reads. */
#include "time/rule.h"

#include <stdlib.h>
#include <string.h>

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"

/* The caller holds the time zone's lock. */
const char *_remi_lasting_name(const char *name, size_t length)
{
    static struct known {
        struct known *next;
        char name[];
    } * first;
    for (const struct known *known = first; known; known = known->next)
        if (strncmp(known->name, name, length) == 0 && !known->name[length])
            return known->name;
    struct known *added = calloc(1, sizeof *added + length + 1);
    if (!added)
        return "";
    added->next = first;
    first = added;
    return memcpy(added->name, name, length);
}

static bool take(const char **text, char wanted)
{
    bool is_there = **text == wanted;
    *text += is_there;
    return is_there;
}

static bool take_number(const char **text, long least, long most, long *number)
{
    const char *start = *text;
    for (*number = 0; **text >= '0' && **text <= '9' && *number <= most; ++*text)
        *number = 10 * *number + (**text - '0');
    return *text > start && *number >= least && *number <= most;
}

/* Three or more letters, or in <> also digits and signs. */
static bool take_name(const char **text, const char **name)
{
    bool is_quoted = take(text, '<');
    const char *start = *text;
    size_t length = strspn(start, is_quoted ? LETTERS "0123456789+-" : LETTERS);
    *text += length;
    if (length < 3 || (is_quoted && !take(text, '>')))
        return false;
    *name = _remi_lasting_name(start, length);
    return true;
}

/* [+|-]hours[:minutes[:seconds]], which is multiplied by `sign`. */
static bool take_time(const char **text, long hours_max, int sign, long *time)
{
    long hours, minutes = 0, seconds = 0;
    if (!take(text, '+') && take(text, '-'))
        sign = -sign;
    if (!take_number(text, 0, hours_max, &hours) ||
        (take(text, ':') && !take_number(text, 0, 59, &minutes)) ||
        (take(text, ':') && !take_number(text, 0, 59, &seconds)))
        return false;
    *time = sign * (hours * HOUR + minutes * MINUTE + seconds);
    return true;
}

/* TZ counts westward. */
static bool take_offset(const char **text, long *offset)
{
    return take_time(text, 24, -1, offset);
}

static bool take_day(const char **text, struct change *change)
{
    if (take(text, 'M')) {
        change->form = 'M';
        return take_number(text, 1, 12, &change->month) && take(text, '.') &&
               take_number(text, 1, 5, &change->week) && take(text, '.') &&
               take_number(text, 0, 6, &change->day);
    }
    change->form = take(text, 'J') ? 'J' : 0;
    return take_number(text, change->form == 'J', 365, &change->day);
}

/* The time may lie up to a week either side of the day. */
static bool take_change(const char **text, struct change *change)
{
    change->time = 2 * HOUR;
    return take(text, ',') && take_day(text, change) &&
           (!take(text, '/') || take_time(text, 167, 1, &change->time));
}

/* With no dates, summer time is as in the United States. */
static bool parse_summer(const char *text, struct rule *rule)
{
    rule->summer = (struct period){rule->standard.offset + HOUR, true, NULL};
    if (!take_name(&text, &rule->summer.name) ||
        (*text && *text != ',' && !take_offset(&text, &rule->summer.offset)))
        return false;
    if (!*text)
        text = ",M3.2.0,M11.1.0";
    return take_change(&text, &rule->start) && take_change(&text, &rule->end) && !*text;
}

bool _remi_parse_rule(const char *text, struct rule *rule)
{
    *rule = (struct rule){.standard.name = "UTC"};
    bool is_whole = take_name(&text, &rule->standard.name) &&
                    take_offset(&text, &rule->standard.offset) &&
                    (!*text || parse_summer(text, rule));
    if (!is_whole || !rule->summer.is_dst)
        rule->summer = rule->standard;
    return is_whole;
}

static long day_of_change(const struct change *change, long year)
{
    enum {
        JULIAN_MARCH = 31 + 28 + 1
    };
    if (change->form == 'J' && change->day >= JULIAN_MARCH)
        return _remi_first_day(year, 2) + change->day - JULIAN_MARCH;
    if (change->form != 'M')
        return _remi_first_day(year, 0) + change->day - (change->form == 'J');

    /* Week 5 is the last, which may be the fourth. */
    long first = _remi_first_day(year, change->month - 1);
    long day = first + modulus(change->day - weekday_of(first), 7) + 7 * (change->week - 1);
    return day < _remi_first_day(year, change->month) ? day : day - 7;
}

/* The last time, no later than `time`, that this change was made. It may be another year's. */
static time_t latest(const struct change *change, long offset_before, time_t time)
{
    for (long year = _remi_date_of(quotient(time, DAY)).year + 1;; year--) {
        time_t then = day_of_change(change, year) * DAY + change->time - offset_before;
        if (then <= time)
            return then;
    }
}

/* Summer time that starts just as it ends lasts all year. */
struct period _remi_rule_at(const struct rule *rule, time_t time)
{
    if (!rule->summer.is_dst || time > TIME_MAX || time < -TIME_MAX)
        return rule->standard;
    time_t started = latest(&rule->start, rule->standard.offset, time);
    return started >= latest(&rule->end, rule->summer.offset, time) ? rule->summer : rule->standard;
}
