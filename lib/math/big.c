/* Arithmetic on long whole numbers, a word at a time. */
#include "math/big.h"

/* The most fives whose product fits in a word. */
#define FIVES_MAX 27

static void trim(struct big *big)
{
    while (big->size && !big->word[big->size - 1])
        big->size--;
}

static uint64_t word_at(const struct big *big, int index)
{
    return index >= 0 && index < big->size ? big->word[index] : 0;
}

void _remi_big_multiply_add(struct big *big, uint64_t factor, uint64_t addend)
{
    for (int index = 0; index < big->size; index++) {
        uint128 product = (uint128)big->word[index] * factor + addend;
        big->word[index] = (uint64_t)product;
        addend = (uint64_t)(product >> 64);
    }
    if (addend)
        big->word[big->size++] = addend;
}

uint64_t _remi_big_divide(struct big *big, uint64_t divisor)
{
    uint64_t remainder = 0;
    for (int index = big->size; index-- > 0;)
        __asm__("divq %2" : "+a"(big->word[index]), "+d"(remainder) : "r"(divisor));
    trim(big);
    return remainder;
}

/* The 64 bits that start at this one. Those past either end are 0. */
static uint64_t bits_at(const struct big *big, int place)
{
    int index = place >> 6;
    return (uint64_t)(((uint128)word_at(big, index + 1) << 64 | word_at(big, index)) >>
                      (place & 63));
}

static void shift_left(struct big *big, int count)
{
    int size = big->size + count / 64 + 1;
    for (int index = size; index-- > 0;)
        big->word[index] = bits_at(big, 64 * index - count);
    big->size = size;
    trim(big);
}

static void shift_right(struct big *big, int count)
{
    for (int place = count - 64; place > -64; place -= 64)
        big->is_inexact |= bits_at(big, place) != 0;
    for (int index = 0; index < big->size; index++)
        big->word[index] = bits_at(big, 64 * index + count);
    trim(big);
}

/* Five to the power of `count`, or of as much of it as fits in a word. */
static uint64_t some_fives(int count)
{
    uint64_t product = 1;
    for (int done = 0; done < count && done < FIVES_MAX; done++)
        product *= 5;
    return product;
}

/* All that makes it larger comes first, so that only the result's own fraction is dropped. */
void _remi_big_scale(struct big *big, int twos, int fives)
{
    for (int left = fives; left > 0; left -= FIVES_MAX)
        _remi_big_multiply_add(big, some_fives(left), 0);
    if (twos > 0)
        shift_left(big, twos);
    for (int left = -fives; left > 0; left -= FIVES_MAX)
        big->is_inexact |= _remi_big_divide(big, some_fives(left)) != 0;
    if (twos < 0)
        shift_right(big, -twos);
}

bool _remi_big_add(struct big *big, const struct big *other, bool subtracts)
{
    int size = (big->size > other->size ? big->size : other->size) + 1;
    __int128 carry = 0;
    for (int index = 0; index < size; index++) {
        __int128 term = word_at(other, index);
        carry += word_at(big, index) + (subtracts ? -term : term);
        big->word[index] = (uint64_t)carry;
        carry >>= 64;
    }
    big->size = size;

    /* A negative result is in two's complement. */
    if (carry) {
        for (int index = 0; index < size; index++)
            big->word[index] = ~big->word[index];
        _remi_big_multiply_add(big, 1, 1);
    }
    trim(big);
    return carry != 0;
}
