/*
 * Whole numbers of a few hundred digits, as on paper but nine digits at a time. No limb is a
 * leading 0.
 */
#include "source/source.h"

#define LIMB_DIGITS 9
#define LIMB 1000000000U

static const uint32_t powers[LIMB_DIGITS + 1] = {1,      10,      100,      1000,      10000,
                                                 100000, 1000000, 10000000, 100000000, LIMB};

static uint32_t limb_at(const struct mirt_number *number, unsigned index)
{
    return index < number->count ? number->limbs[index] : 0;
}

static void trim(struct mirt_number *number)
{
    while (number->count && !number->limbs[number->count - 1])
        number->count--;
}

void mirt_multiply_small(struct mirt_number *number, uint32_t factor, uint32_t addend)
{
    uint64_t carry = addend;
    unsigned i = 0;
    for (; i < number->count || carry; i++, carry /= LIMB) {
        carry += (uint64_t)limb_at(number, i) * factor;
        number->limbs[i] = (uint32_t)(carry % LIMB);
    }
    number->count = i;
    trim(number);
}

uint32_t mirt_divide_small(struct mirt_number *number, uint32_t divisor)
{
    uint64_t rest = 0;
    for (unsigned i = number->count; i--; rest %= divisor) {
        rest = rest * LIMB + number->limbs[i];
        number->limbs[i] = (uint32_t)(rest / divisor);
    }
    trim(number);
    return (uint32_t)rest;
}

void mirt_rescale(struct mirt_number *number, unsigned scale)
{
    for (size_t step; number->scale < scale; number->scale += step)
        mirt_multiply_small(number, powers[step = smaller(scale - number->scale, LIMB_DIGITS)], 0);
    for (size_t step; number->scale > scale; number->scale -= step)
        mirt_divide_small(number, powers[step = smaller(number->scale - scale, LIMB_DIGITS)]);
}

int mirt_compare_magnitudes(const struct mirt_number *a, const struct mirt_number *b)
{
    for (unsigned i = a->count > b->count ? a->count : b->count; i--;)
        if (limb_at(a, i) != limb_at(b, i))
            return limb_at(a, i) > limb_at(b, i) ? 1 : -1;
    return 0;
}

void mirt_add_magnitudes(struct mirt_number *a, const struct mirt_number *b)
{
    unsigned i = 0;
    for (uint32_t carry = 0; i < a->count || i < b->count || carry; i++, carry /= LIMB) {
        carry += limb_at(a, i) + limb_at(b, i);
        a->limbs[i] = carry % LIMB;
    }
    a->count = i;
}

void mirt_subtract_magnitudes(struct mirt_number *a, const struct mirt_number *larger,
                              const struct mirt_number *less)
{
    uint32_t borrow = 0;
    for (unsigned i = 0; i < larger->count; i++) {
        uint32_t taken = limb_at(less, i) + borrow;
        borrow = larger->limbs[i] < taken;
        a->limbs[i] = larger->limbs[i] + borrow * LIMB - taken;
    }
    a->count = larger->count;
    trim(a);
}

void mirt_multiply_magnitudes(struct mirt_number *a, const struct mirt_number *b)
{
    uint32_t product[MIRT_LIMBS];
    memset(product, 0, (a->count + b->count) * sizeof *product);
    for (unsigned i = 0; i < a->count; i++) {
        uint64_t carry = 0;
        for (unsigned j = 0; j <= b->count; j++, carry /= LIMB) {
            carry += product[i + j] + (uint64_t)a->limbs[i] * limb_at(b, j);
            product[i + j] = (uint32_t)(carry % LIMB);
        }
    }
    a->count += b->count;
    memcpy(a->limbs, product, a->count * sizeof *product);
    trim(a);
}

/* The value of the limbs from `lowest` up, of which there are at most four. */
static mirt_int128 top_of(const struct mirt_number *number, unsigned lowest)
{
    mirt_int128 value = 0;
    for (unsigned i = number->count; i > lowest; i--)
        value = value * LIMB + number->limbs[i - 1];
    return value;
}

/* Each limb of the quotient is guessed from the divisor's top three, which is never too much. */
void mirt_divide_magnitudes(struct mirt_number *a, const struct mirt_number *b)
{
    struct mirt_number rest, taken;
    unsigned lowest = b->count > 3 ? b->count - 3 : 0;
    mirt_int128 top = top_of(b, lowest) + (lowest > 0);
    rest.count = 0;
    for (unsigned i = a->count; i--;) {
        mirt_multiply_small(&rest, LIMB, a->limbs[i]);
        /* NOLINTNEXTLINE(clang-analyzer-core.DivideZero): the caller has refused a zero divisor */
        a->limbs[i] = (uint32_t)(top_of(&rest, lowest) / top);
        memcpy(taken.limbs, b->limbs, (taken.count = b->count) * sizeof *b->limbs);
        mirt_multiply_small(&taken, a->limbs[i], 0);
        mirt_subtract_magnitudes(&rest, &rest, &taken);
        for (; mirt_compare_magnitudes(&rest, b) >= 0; a->limbs[i]++)
            mirt_subtract_magnitudes(&rest, &rest, b);
    }
    trim(a);
}

/* Place 0 is the lowest. */
unsigned mirt_digit(const struct mirt_number *number, unsigned place)
{
    return limb_at(number, place / LIMB_DIGITS) / powers[place % LIMB_DIGITS] % 10;
}

unsigned mirt_digit_count(const struct mirt_number *number)
{
    unsigned count = number->count * LIMB_DIGITS;
    while (count && !mirt_digit(number, count - 1))
        count--;
    return count;
}
