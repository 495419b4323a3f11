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

/* For a player that cannot take every step. `fit` may change one, or refuse it by giving false. */
struct narrowing {
    int first_programs; /* how many of the pool's may come first */
    bool (*fit)(struct step *step, const struct model *model);
};

void generate_narrowed(struct scenario *scenario, struct model *model, const struct stage *stage,
                       const struct pool *pool, uint64_t seed, struct narrowing narrowing);

#endif
