/* Narrows pools and scenarios to what MI's language can say. */
#ifndef MODEL_SOURCE_DIALECT_H
#define MODEL_SOURCE_DIALECT_H

#include "generate.h"

void narrow_pool(struct pool *pool);
bool narrow_step(struct step *step, const struct model *model);

#endif
