/*
 * Reads a floating-point number for strtod, scanf and their kin. The reader is handed characters
 * one at a time, until it refuses one. The number is the first `accepted` of those that it took:
 * of "1e+x" it takes three, and accepts one.
 */
#ifndef LIB_TEXT_READ_FLOAT_H
#define LIB_TEXT_READ_FLOAT_H

#include <stddef.h>

#include "math/big.h"

struct float_text {
    enum {
        AT_SIGN,
        AT_START,
        AFTER_ZERO, /* where an x may come */
        IN_DIGITS,
        AT_EXPONENT_SIGN,
        IN_EXPONENT,
        IN_WORD,
        IN_BRACKETS, /* of nan(...) */
        AT_END,
    } state;
    size_t taken, accepted;
    bool is_negative, has_point, has_digit, has_negative_exponent;
    const char *word; /* null, or the one being spelled */
    int letters;      /* how much of it has come */
    int base;
    int digit_count; /* in `digits` */
    long scale;      /* the power of the base by which `digits` is multiplied */
    long exponent;
};

struct float_reader {
    struct float_text text;
    struct big digits;
};

static inline void start_reading(struct float_reader *reader)
{
    reader->text = (struct float_text){.base = 10};
    big_set(&reader->digits, 0);
}

bool _remi_reader_takes(struct float_reader *reader, uint32_t character);

/* Stores the number, or 0, as the type of this size. Sets errno if it is out of range. */
void _remi_reader_store(struct float_reader *reader, void *target, size_t size);

#endif
