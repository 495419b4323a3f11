/* Seeded random numbers. */
#include "common.h"

static uint64_t state;

void seed_random(uint64_t seed)
{
    state = seed << 32;
}

/* SplitMix64 */
uint64_t random_word(void)
{
    uint64_t word = state += 0x9E3779B97F4A7C15;
    word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9;
    word = (word ^ word >> 27) * 0x94D049BB133111EB;
    return word ^ word >> 31;
}

uintptr_t below(uintptr_t limit)
{
    return random_word() % limit;
}
