/* What is done with a scenario that the model and a kernel disagree on. */
#ifndef MODEL_MISMATCH_H
#define MODEL_MISMATCH_H

#include "kernels.h"
#include "rules/model.h"

bool transcripts_agree(const struct transcript *a, const struct transcript *b);

/* Takes out every step and description that the disagreement can do without, and prints the rest.
 */
void shrink_and_show(const struct kernel *kernel, struct pool pool, struct scenario scenario);

/* Prints a scenario, its programs, and the two transcripts, as comments of TAP. */
void show(const struct model *expected, const struct transcript *seen);

#endif
