/*
 * Whole numbers long enough to hold any long double exactly, in binary or in decimal. They live
 * on the stack, so what uses them has no state that an AST or another thread could disturb.
 */
#ifndef LIB_MATH_BIG_H
#define LIB_MATH_BIG_H

#include <stdbool.h>
#include <stdint.h>

typedef unsigned __int128 uint128;

/* The longest is 11,520 decimal digits with 70 bits to spare: see text/read_float.c. */
#define BIG_WORDS 608

struct big {
    int size;        /* words in use. The last is not 0 */
    bool is_inexact; /* a fraction has been dropped */
    uint64_t word[BIG_WORDS];
};

static inline void big_set(struct big *big, uint128 value)
{
    big->size = value >> 64 ? 2 : value != 0;
    big->is_inexact = false;
    big->word[0] = (uint64_t)value;
    big->word[1] = (uint64_t)(value >> 64);
}

static inline int big_bits(const struct big *big)
{
    return big->size ? 64 * big->size - __builtin_clzl(big->word[big->size - 1]) : 0;
}

void _remi_big_multiply_add(struct big *big, uint64_t factor, uint64_t addend);

/* Returns the remainder. */
uint64_t _remi_big_divide(struct big *big, uint64_t divisor);

/* Multiplies by 2^twos and 5^fives. Either may be negative, and the result is rounded down. */
void _remi_big_scale(struct big *big, int twos, int fives);

/* Adds `other`, or subtracts it. Returns true if the result is negative: `big` has its size. */
bool _remi_big_add(struct big *big, const struct big *other, bool subtracts);

#endif
