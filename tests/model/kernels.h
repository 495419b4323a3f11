/* The two kernels that scenarios are played on. Both use the image with the pool that it has now.
 */
#ifndef MODEL_KERNELS_H
#define MODEL_KERNELS_H

#include "scenario.h"

struct kernel {
    const char *name;
    /* Plays some of the scenarios, from the first on, and returns how many: at least one. */
    size_t (*play)(const struct scenario *scenarios, size_t count, struct transcript *transcripts);
};

extern const struct kernel host_kernel, booted_kernel;

#endif
