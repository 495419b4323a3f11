/* The part of a report that says where a thread was. */
#ifndef TOOLS_REPORT_CALL_STACKS_H
#define TOOLS_REPORT_CALL_STACKS_H

#include "report/entries.h"

#include <stdio.h>

/* Prints the invocations that begin at `entry`, and returns the entry after them. */
const struct report_entry *stacks_print(FILE *stream, uint32_t image,
                                        const struct report_entry *entry);

#endif
