/* The syntax of a floating-point number, and its exact value. */
#include "text/read_float.h"

#include <errno.h>
#include <float.h>
#include <math.h>

#include "math/rounding.h"

/*
 * No number that lies halfway between two long doubles has more digits than this. So of any
 * further digits, it matters only whether all are 0.
 */
#define DECIMAL_DIGITS_MAX 11520
#define HEXADECIMAL_DIGITS_MAX 32

/* Past these powers of ten, every type overflows or underflows. */
#define MAGNITUDE_MAX 4940
#define MAGNITUDE_MIN (-4960)
#define EXPONENT_MAX (1L << 50)

enum verdict {
    REFUSED,
    TAKEN,
    ACCEPTED
};

/* In base 36. Anything else gives 36. */
static int value_of(uint32_t lower)
{
    return lower - '0' < 10 ? (int)(lower - '0') : lower - 'a' < 26 ? (int)(lower - 'a' + 10) : 36;
}

static void add_digit(struct float_reader *reader, int digit)
{
    struct float_text *text = &reader->text;
    text->has_digit = true;
    text->scale -= text->has_point;
    if (text->digit_count < (text->base == 10 ? DECIMAL_DIGITS_MAX : HEXADECIMAL_DIGITS_MAX)) {
        _remi_big_multiply_add(&reader->digits, text->base, digit);
        text->digit_count += reader->digits.size != 0;
    } else {
        reader->digits.is_inexact |= digit != 0;
        text->scale++;
    }
}

static enum verdict in_digits(struct float_reader *reader, uint32_t lower)
{
    struct float_text *text = &reader->text;
    text->state = IN_DIGITS;
    if (value_of(lower) < text->base) {
        add_digit(reader, value_of(lower));
        return ACCEPTED;
    }
    if (lower == '.' && !text->has_point) {
        text->has_point = true;
        return text->has_digit ? ACCEPTED : TAKEN;
    }
    text->state = AT_EXPONENT_SIGN;
    return text->has_digit && lower == (text->base == 10 ? 'e' : 'p') ? TAKEN : REFUSED;
}

static enum verdict in_exponent(struct float_text *text, uint32_t lower)
{
    bool is_sign = text->state == AT_EXPONENT_SIGN && (lower == '+' || lower == '-');
    text->state = IN_EXPONENT;
    if (is_sign) {
        text->has_negative_exponent = lower == '-';
        return TAKEN;
    }
    if (value_of(lower) >= 10)
        return REFUSED;
    if (text->exponent < EXPONENT_MAX)
        text->exponent = 10 * text->exponent + value_of(lower);
    return ACCEPTED;
}

/* Both words may stop after three letters. */
static enum verdict in_word(struct float_text *text, uint32_t lower)
{
    if (lower != (unsigned char)text->word[text->letters++])
        return REFUSED;
    text->state = lower == '(' ? IN_BRACKETS : lower == 'y' ? AT_END : IN_WORD;
    return text->letters == 3 || lower == 'y' ? ACCEPTED : TAKEN;
}

static enum verdict at_start(struct float_reader *reader, uint32_t lower)
{
    struct float_text *text = &reader->text;
    if (text->state == AT_SIGN && (lower == '+' || lower == '-')) {
        text->is_negative = lower == '-';
        text->state = AT_START;
        return TAKEN;
    }
    if (lower == 'i' || lower == 'n') {
        text->word = lower == 'i' ? "infinity" : "nan(";
        return in_word(text, lower);
    }
    enum verdict verdict = in_digits(reader, lower);
    if (lower == '0')
        text->state = AFTER_ZERO;
    return verdict;
}

static enum verdict judge(struct float_reader *reader, uint32_t lower)
{
    struct float_text *text = &reader->text;
    switch (text->state) {
    case AT_SIGN:
    case AT_START:
        return at_start(reader, lower);
    case AFTER_ZERO:
        if (lower != 'x')
            return in_digits(reader, lower);
        text->base = 16, text->has_digit = false, text->state = IN_DIGITS;
        return TAKEN;
    case IN_DIGITS:
        return in_digits(reader, lower);
    case AT_EXPONENT_SIGN:
    case IN_EXPONENT:
        return in_exponent(text, lower);
    case IN_WORD:
        return in_word(text, lower);
    case IN_BRACKETS:
        if (lower != ')')
            return value_of(lower) < 36 || lower == '_' ? TAKEN : REFUSED;
        text->state = AT_END;
        return ACCEPTED;
    default:
        return REFUSED;
    }
}

bool _remi_reader_takes(struct float_reader *reader, uint32_t character)
{
    enum verdict verdict = judge(reader, character - 'A' < 26 ? character - 'A' + 'a' : character);
    reader->text.taken += verdict != REFUSED;
    if (verdict == ACCEPTED)
        reader->text.accepted = reader->text.taken;
    return verdict != REFUSED;
}

/* A power of ten is one of two and one of five. Only the second has to be worked out. */
static struct exact exact_value(const struct float_text *text, struct big *digits)
{
    long exponent = text->has_negative_exponent ? -text->exponent : text->exponent;
    if (text->base == 16 || !digits->size)
        return _remi_shorten(text->is_negative, digits, exponent + 4 * text->scale);

    long tens = exponent + text->scale, magnitude = tens + text->digit_count;
    if (magnitude > MAGNITUDE_MAX || magnitude < MAGNITUDE_MIN)
        return (struct exact){text->is_negative, 1, magnitude > 0 ? EXPONENT_MAX : -EXPONENT_MAX};

    /* A quotient needs a few bits more than any type has. log2(5) is just under 2.322. */
    long twos = tens < 0 ? -tens * 2322 / 1000 + LDBL_MANT_DIG + 6 - big_bits(digits) : 0;
    twos = twos < 0 ? 0 : twos;
    _remi_big_scale(digits, (int)twos, (int)tens);
    return _remi_shorten(text->is_negative, digits, tens - twos);
}

static void store_word(const struct float_text *text, void *target, size_t size)
{
    float value = *text->word == 'i' ? INFINITY : NAN;
    value = text->is_negative ? -value : value;
    if (size == sizeof(float))
        *(float *)target = value;
    else if (size == sizeof(double))
        *(double *)target = value;
    else
        *(long double *)target = value;
}

void _remi_reader_store(struct float_reader *reader, void *target, size_t size)
{
    const struct float_text *text = &reader->text;
    if (text->accepted && text->word) {
        store_word(text, target, size);
        return;
    }
    struct exact exact = text->accepted ? exact_value(text, &reader->digits) : (struct exact){0};
    if (_remi_round(target, size, exact, rounding_mode()) & (FE_OVERFLOW | FE_UNDERFLOW))
        errno = ERANGE;
}
