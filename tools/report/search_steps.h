/* The part of a report that says why no description took the exception. */
#ifndef TOOLS_REPORT_SEARCH_STEPS_H
#define TOOLS_REPORT_SEARCH_STEPS_H

#include "report/entries.h"

#include <stdbool.h>
#include <stdio.h>

/*
 * Prints the steps that begin at `entry`, and returns the entry after them. An exception that has
 * a hint is a mistake to mend, so no advice is given on passing it to a description for any ID.
 */
const struct report_entry *search_print(FILE *stream, const struct report_exception *exception,
                                        bool has_hint, const struct report_entry *entry);

#endif
