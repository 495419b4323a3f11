/* Turns the kernel's facts into the report that a user reads. */
#ifndef TOOLS_REPORT_EXPLAIN_H
#define TOOLS_REPORT_EXPLAIN_H

#include "report/entries.h"

#include <stdio.h>

void explain_report(const struct report *report, FILE *stream);

#endif
