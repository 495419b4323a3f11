/* Seeded choices, the same on every host. */
#ifndef MODEL_CHANCE_H
#define MODEL_CHANCE_H

#include "scenario.h"
#include <stdlib.h>

/* POSIX defines this generator's every value. */
static unsigned short chance_state[3];

static inline void seed_chance(uint64_t seed)
{
    seed = (seed + 1) * 0x9E3779B97F4A7C15;
    seed = (seed ^ seed >> 32) * 0x9E3779B97F4A7C15;
    for (int i = 0; i < 3; i++)
        chance_state[i] = (unsigned short)(seed >> 16 * (i + 1));
}

static inline int below(int limit)
{
    return (int)((uint64_t)nrand48(chance_state) * (unsigned)limit >> 31);
}

static inline bool one_in(int count)
{
    return below(count) == 0;
}

#define ONE_OF(...) \
    ((const int[]){__VA_ARGS__}[below(sizeof((const int[]){__VA_ARGS__}) / sizeof(int))])

/* What both descriptions and steps choose from. */

static inline uint16_t some_id(void)
{
    return ONE_OF(0x7001, 0x7001, 0x7002, 0x7101, MI_ZERO_DIVIDE, MI_SIZE, MI_TEMPLATE_INVALID,
                  MI_RETURN_INVALID, MI_GROUP_ACCESS, MI_POINTER_DOES_NOT_EXIST, 0x7000);
}

static inline uint8_t some_state(void)
{
    return ONE_OF(MI_STATE_HANDLE, MI_STATE_HANDLE, MI_STATE_HANDLE, MI_STATE_HANDLE,
                  MI_STATE_HANDLE, MI_STATE_RESIGNAL, MI_STATE_RESIGNAL, MI_STATE_RESIGNAL,
                  MI_STATE_IGNORE, MI_STATE_DISABLE, MI_STATE_DEFER);
}

static inline uint8_t some_program(void)
{
    return one_in(16) ? ONE_OF(EXECUTIVE_PROGRAM, INTERNAL_HANDLER, NO_PROGRAM)
                      : below(PLAIN_PROGRAMS);
}

#endif
