/* Makes pools and scenarios from seeds. */
#ifndef MODEL_GENERATE_H
#define MODEL_GENERATE_H

#include "rules/model.h"

/* This many seeds in a row, from a multiple of it, share a pool. */
#define SEEDS_IN_POOL 250

void generate_pool(struct pool *pool, uint64_t seed);

/*
 * Asks the model where each step has led, in order to choose a next one that is likely to matter.
 * It leaves the model at the scenario's end.
 */
void generate_scenario(struct scenario *scenario, struct model *model, const struct stage *stage,
                       const struct pool *pool, uint64_t seed);

#endif
