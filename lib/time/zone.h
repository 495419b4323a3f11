/* A time zone: the changes in its history, and a rule for the time after the last. */
#ifndef LIB_TIME_ZONE_H
#define LIB_TIME_ZONE_H

#include "time/rule.h"

struct transition {
    time_t time;
    struct period period; /* which starts then. The first one's stretches back for ever */
};

struct zone {
    struct transition *history; /* from malloc */
    size_t count;
    struct rule rule;
};

/* Makes the zone that this value of TZ means. One that means nothing gives UTC. */
struct zone _remi_load_zone(const char *name);
struct period _remi_zone_at(const struct zone *zone, time_t time);

#endif
