/* Reports are held until their process has ended, so that what it flushes comes before them. */
#ifndef TOOLS_REPORT_REPORTS_H
#define TOOLS_REPORT_REPORTS_H

#include <remi/report.h>
#include <stdbool.h>
#include <stdio.h>

/* Copies one record. A heading begins a report. It returns false for a malformed record. */
bool reports_add(uint32_t process, int64_t kind, const void *bytes, size_t size);

/* These two print reports and forget them. */
void reports_print(uint32_t process, FILE *stream);
void reports_print_all(FILE *stream);

/* Whether any report of this run has had this cause. */
bool reports_have_seen(enum report_cause cause);

#endif
