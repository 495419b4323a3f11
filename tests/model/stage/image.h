/* The linked image of the stage, which is built into the host programs that use it. */
#ifndef MODEL_IMAGE_H
#define MODEL_IMAGE_H

#include "scenario.h"

extern char image_start[], image_end[];

/* The stage as it lies in the file. Its addresses are those that it will be loaded at. */
const struct stage *image_stage(void);

/* Writes the pool's programs into the file's tables. */
void image_set_pool(const struct pool *pool);

#endif
