/* How every part of a report names things. The numbers come from the guest and may be anything. */
#ifndef TOOLS_REPORT_NAMES_H
#define TOOLS_REPORT_NAMES_H

#include "symbols.h"
#include "trace/schema.h"

#include <stdio.h>

/* The text for a value in one of the ABI's tables, or "unknown". */
const char *names_label(enum field_type table, uint64_t value);

void names_print_program(FILE *stream, uint32_t image, uint64_t program);

/* "function at file:line", with the address in place of whatever is unknown. */
void names_print_location(FILE *stream, uint32_t image, const struct location *in_c,
                          uint64_t address);

/* In quotes, unless it is only zeros. `size` is at most MI_COMPARE_MAX. */
void names_print_compare_value(FILE *stream, const uint8_t *bytes, size_t size);

#endif
