/*
 * Packed and zoned numbers of up to 18 digits, to and from C's integers. A packed one has a digit
 * in each half byte and the sign in the last. A zoned one has a byte for each digit, and the sign
 * in the upper half of the last.
 */
#include "source/source.h"

#define PLUS 0xF
#define MINUS 0xD
#define ZONE 0xF0
#define IN_A_WORD 15 /* digits, beside the sign */
#define TEN_TO_15 1000000000000000

static int64_t with_sign(uint64_t magnitude, unsigned sign)
{
    if (sign < 0xA)
        return MIRT_NOT_DECIMAL;
    return sign == MINUS || sign == 0xB ? -(int64_t)magnitude : (int64_t)magnitude;
}

/* A half byte is above 9 if it has its top bit and either of the next two. */
static bool has_bad_digit(uint64_t digits)
{
    return digits & (digits << 1 | digits << 2) & 0x8888888888888888;
}

/* Joins neighbours in all of the word at once: digits into pairs, pairs into fours, and so on. */
static uint64_t from_digits(uint64_t word)
{
    word -= (word >> 4 & 0x0F0F0F0F0F0F0F0F) * (0x10 - 10);
    word -= (word >> 8 & 0x00FF00FF00FF00FF) * (0x100 - 100);
    word -= (word >> 16 & 0x0000FFFF0000FFFF) * (0x10000 - 10000);
    return word - (word >> 32) * (0x100000000 - 100000000);
}

/* The reverse, for a number below 10 to the 16th. Each multiplication and shift is a division. */
static uint64_t to_digits(uint64_t value)
{
    uint64_t word = 0;
    for (int half = 0; half < 2; half++, value /= 100000000) {
        uint64_t eight = value % 100000000, fours = eight / 10000 << 32 | eight % 10000;
        fours += (fours * 5243 >> 19 & 0x000000FF000000FF) * (0x100 - 100);
        fours = (fours >> 32 << 16 | (fours & 0xFFFF));
        word |= fours << 32 * half;
    }
    uint64_t even = word & 0x00FF00FF00FF00FF, odd = word >> 8 & 0x00FF00FF00FF00FF;
    return word +
           ((even * 103 >> 10 & 0x000F000F000F000F) | (odd * 103 >> 10 & 0x000F000F000F000F) << 8) *
               (0x10 - 10);
}

/* From 1 to 8 bytes, as two accesses that may overlap. */
static uint64_t get_word(const uint8_t *at, size_t size)
{
    if (size >= 4)
        return (uint64_t)mirt_get_uint32(at) << 8 * (size - 4) |
               (uint64_t)mirt_get_uint32(at + size - 4);
    return size == 1 ? *at : (uint64_t)mirt_get_uint16(at) << 8 * (size - 2) | at[size - 1];
}

static void put_word(uint8_t *at, size_t size, uint64_t word)
{
    if (size < 4) {
        put_big_endian(at, size, word);
        return;
    }
    mirt_put_uint32(at, (int64_t)(word >> 8 * (size - 4)));
    mirt_put_uint32(at + size - 4, (int64_t)word);
}

/* With an even count of digits, the first half byte is no part of the number. */
int64_t mirt_get_packed(const uint8_t *at, unsigned digits)
{
    size_t size = digits / 2 + 1;
    if (digits <= IN_A_WORD) {
        uint64_t word = get_word(at, size), low = word >> 4 & ((1UL << 4 * digits) - 1);
        return has_bad_digit(low) ? MIRT_NOT_DECIMAL : with_sign(from_digits(low), word & 15);
    }
    uint64_t high = get_word(at, size - 8) & ((1UL << 4 * (digits - IN_A_WORD)) - 1),
             word = get_word(at + size - 8, 8);
    if (has_bad_digit(high) || has_bad_digit(word >> 4))
        return MIRT_NOT_DECIMAL;
    return with_sign(from_digits(high) * TEN_TO_15 + from_digits(word >> 4), word & 15);
}

void mirt_put_packed(uint8_t *at, unsigned digits, int64_t value)
{
    size_t size = digits / 2 + 1;
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    if (digits > IN_A_WORD) {
        put_big_endian(at, size - 8, to_digits(magnitude / TEN_TO_15));
        at += size - 8;
        size = 8;
        magnitude %= TEN_TO_15;
    }
    put_word(at, size, to_digits(magnitude) << 4 | (value < 0 ? MINUS : PLUS));
}

int64_t mirt_get_zoned(const uint8_t *at, unsigned digits)
{
    uint64_t magnitude = 0;
    for (unsigned i = 0; i < digits; i++) {
        if ((at[i] & 15) > 9)
            return MIRT_NOT_DECIMAL;
        magnitude = magnitude * 10 + (at[i] & 15);
    }
    return with_sign(magnitude, at[digits - 1] >> 4);
}

void mirt_put_zoned(uint8_t *at, unsigned digits, int64_t value)
{
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    for (unsigned zone = value < 0 ? MINUS << 4 : ZONE; digits--; magnitude /= 10, zone = ZONE)
        at[digits] = (uint8_t)(zone | magnitude % 10);
}
