/*
 * What the translator leaves in an image, so that reports and traces can speak of an MI source
 * program in its own terms: see translate/write_names.c, and <mi/translated_sites.h>.
 */
#ifndef TOOLS_MI_NAMES_H
#define TOOLS_MI_NAMES_H

#include "symbols.h"

#include <stdbool.h>

/* The same place, but as "PAYROLL instruction 000C" if it is in an MI source program. */
struct location mi_names_locate(uint32_t image, uint64_t address, struct location in_c);

/* As symbols_function, but an MI source program or internal handler has its name in MI. */
const char *mi_names_function(uint32_t image, uint64_t address);

/* Whether it is in code that only starts an MI source program. */
bool mi_names_is_glue(struct location location);

/* Whether the image has any such program, which is quick to ask; and whether this is one. */
bool mi_names_has_any(uint32_t image);
bool mi_names_is_source(uint32_t image, uint64_t program);

/* For the caller to free. Null if the program is C's, or the description has no name. */
char *mi_names_description(uint32_t image, uint64_t program, uint64_t number);

/* Likewise, the file in which it is declared. It sets the line too. */
char *mi_names_description_file(uint32_t image, uint64_t program, uint64_t number, unsigned *line);

/* The same for the first instruction that a program runs, or for an internal handler's ENTRY. */
char *mi_names_start(uint32_t image, uint64_t program, unsigned *line);

#endif
