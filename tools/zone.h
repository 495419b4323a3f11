/* Hands the program the time zone that its TZ names, so that it needs no grant of the database. */
#ifndef TOOLS_ZONE_H
#define TOOLS_ZONE_H

#include "qemu/host/words.h"

/* Adds REMI_ZONE to `strings`, if the program's `environment` has a TZ that the host knows. */
void zone_hand_over(struct words *strings, const struct words *environment);

#endif
