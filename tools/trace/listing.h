/* The text view: one line for each event, live or from a saved trace. */
#ifndef TOOLS_TRACE_LISTING_H
#define TOOLS_TRACE_LISTING_H

#include "trace/places.h"

#include <stdio.h>

struct listing {
    FILE *stream;
    bool has_colour;
};

/* It has colour on a terminal, unless NO_COLOR or TERM=dumb says otherwise. */
struct listing listing_on(FILE *stream);

void listing_print(const struct listing *listing, const struct record *record);

/* Prints nothing for 0. */
void listing_print_gap(const struct listing *listing, uint64_t lost);

#endif
