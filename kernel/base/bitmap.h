/* Sets of small numbers, for handing out slots. */
#ifndef BASE_BITMAP_H
#define BASE_BITMAP_H

#include "base/base.h"

#define BITMAP(name, bits) uint64_t name[(bits) / 64]

/* Adds the lowest number that the set lacks, and returns it. The caller knows that there is one. */
static inline unsigned bitmap_claim(uint64_t *words)
{
    unsigned word = 0;
    while (words[word] == UINT64_MAX)
        word++;
    unsigned bit = (unsigned)__builtin_ctzll(~words[word]);
    words[word] |= 1UL << bit;
    return word * 64 + bit;
}

static inline void bitmap_release(uint64_t *words, unsigned number)
{
    words[number / 64] &= ~(1UL << number % 64);
}

static inline bool bitmap_has(const uint64_t *words, unsigned number)
{
    return words[number / 64] >> number % 64 & 1;
}

#endif
