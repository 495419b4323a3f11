/* A time zone in POSIX's form, such as CET-1CEST,M3.5.0,M10.5.0/3, which is the same every year. */
#ifndef LIB_TIME_RULE_H
#define LIB_TIME_RULE_H

#include <stddef.h>

#include "time/calendar.h"

/* When summer time starts or ends. */
struct change {
    char form; /* 'M' for a weekday of a month, 'J' for a day that skips 29 February, or 0 */
    long month, week, day;
    long time; /* seconds after that day's midnight, by the clock before the change */
};

struct rule {
    struct period standard, summer; /* summer.is_dst is false if there is none */
    struct change start, end;
};

/* Returns false unless all of it is well formed. `rule` then has as much as was, or else UTC. */
bool _remi_parse_rule(const char *text, struct rule *rule);
struct period _remi_rule_at(const struct rule *rule, time_t time);

/* A copy of a zone's abbreviation that lasts, since a struct tm may go on pointing at it. */
const char *_remi_lasting_name(const char *name, size_t length);

#endif
