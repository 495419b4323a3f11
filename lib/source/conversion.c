/* Loads a number of any type exactly, and fits one into a receiver of any type. */
#include "source/source.h"

#include <stdio.h>
#include <stdlib.h>

#define PLUS 0xF
#define MINUS 0xD
#define ZONE 0xF0

union floating {
    float narrow;
    double wide;
    uint32_t narrow_bits;
    uint64_t wide_bits;
};

static void set_magnitude(struct mirt_number *number, uint64_t magnitude, bool is_negative)
{
    number->is_float = number->is_inexact = false;
    number->is_negative = is_negative;
    number->scale = number->count = 0;
    for (int shift = 48; shift >= 0; shift -= 16)
        mirt_multiply_small(number, 1 << 16, (uint16_t)(magnitude >> shift));
}

void mirt_set_integer(struct mirt_number *number, int64_t value)
{
    set_magnitude(number, value < 0 ? -(uint64_t)value : (uint64_t)value, value < 0);
}

/* Where a decimal's digit lies: place 0 is the lowest. */
static size_t byte_of_digit(struct mirt_type type, size_t size, unsigned place)
{
    return size - 1 - (type.kind == MIRT_ZONED ? place : (place + 1) / 2);
}

static unsigned shift_of_digit(struct mirt_type type, unsigned place)
{
    return type.kind == MIRT_PACKED && place % 2 == 0 ? 4 : 0;
}

static bool load_decimal(struct mirt_number *number, struct mirt_place place, struct mirt_type type,
                         unsigned options)
{
    unsigned last = place.at[place.length - 1],
             sign = type.kind == MIRT_PACKED ? last & 15 : last >> 4;
    if ((options & MIRT_BLANK_IS_ZERO) && type.kind == MIRT_ZONED && last == MI_EBCDIC_BLANK)
        sign = PLUS;
    uint32_t gathered = 0, factor = 1;
    for (unsigned i = digits_of(type); i--;) {
        unsigned digit =
            place.at[byte_of_digit(type, place.length, i)] >> shift_of_digit(type, i) & 15;
        if (digit > 9)
            return false;
        gathered = gathered * 10 + digit;
        factor *= 10;
        if (i % 9 == 0) {
            mirt_multiply_small(number, factor, gathered);
            gathered = 0;
            factor = 1;
        }
    }
    number->is_negative = sign == MINUS || sign == 0xB;
    return sign >= 0xA;
}

unsigned mirt_load(struct mirt_number *number, struct mirt_place place, struct mirt_type type,
                   unsigned options)
{
    if (type.kind == MIRT_CHARACTER)
        return MI_SCALAR_TYPE_INVALID;
    uint64_t bits = is_decimal(type) ? 0 : get_big_endian(place.at, place.length);
    bool is_negative = type.kind == MIRT_SIGNED && place.length && place.at[0] >> 7;
    set_magnitude(number, is_negative ? -bits & (UINT64_MAX >> (64 - 8 * place.length)) : bits,
                  is_negative);
    number->scale = scale_of(type);
    if (type.kind == MIRT_FLOAT) {
        number->is_float = true;
        number->value = place.length == sizeof(float)
                            ? (union floating){.narrow_bits = (uint32_t)bits}.narrow
                            : (union floating){.wide_bits = bits}.wide;
    } else if (is_decimal(type) && !load_decimal(number, place, type, options)) {
        number->count = 0;
        return options & MIRT_INVALID_IS_ZERO ? 0 : MI_DECIMAL_DATA;
    }
    return 0;
}

/*
 * For a length or an offset. One that is absurdly large stays so, but within what cannot overflow.
 */
unsigned mirt_load_integer(int64_t *value, struct mirt_place place, struct mirt_type type)
{
    struct mirt_number number;
    TRY(mirt_load(&number, place, type, 0));
    mirt_rescale(&number, 0);
    uint32_t low = mirt_divide_small(&number, UINT32_MAX);
    *value = (number.count ? UINT32_MAX : low) * (number.is_negative ? -1L : 1L);
    return 0;
}

/* Half goes away from zero. */
void mirt_round(struct mirt_number *number, unsigned scale, bool rounds)
{
    if (rounds && number->scale > scale) {
        mirt_rescale(number, scale + 1);
        mirt_multiply_small(number, 1, 5);
    }
    mirt_rescale(number, scale);
}

/* strtod and strtof round correctly, however many digits there are. */
static const char *as_text(char *text, const struct mirt_number *number)
{
    char *at = text;
    if (number->is_negative && number->count)
        *at++ = '-';
    for (unsigned place = mirt_digit_count(number) + 1; place--;)
        *at++ = (char)('0' + mirt_digit(number, place));
    sprintf(at, "E-%u", number->scale);
    return text;
}

#define TEXT_SIZE (MIRT_LIMBS * 9 + 16)

double mirt_as_double(const struct mirt_number *number)
{
    char text[TEXT_SIZE];
    if (number->is_float)
        return number->value;
    if (number->scale == 0 && number->count <= 1)
        return number->count ? number->limbs[0] * (number->is_negative ? -1.0 : 1.0) : 0;
    return strtod(as_text(text, number), NULL);
}

/*
 * A float is an integer times a power of 2, so it has exact digits. False for an infinity or a NaN.
 */
static bool make_fixed(struct mirt_number *number, unsigned scale)
{
    enum {
        FRACTION_BITS = 52,
        NOT_FINITE = 0x7FF,
        BIAS = 1023 + FRACTION_BITS,
        STEP = 30
    };
    uint64_t bits = (union floating){.wide = number->value}.wide_bits,
             fraction = bits & ((1UL << FRACTION_BITS) - 1);
    int exponent = (int)(bits >> FRACTION_BITS & NOT_FINITE);
    if (exponent == NOT_FINITE)
        return false;
    set_magnitude(number, exponent ? fraction | 1UL << FRACTION_BITS : fraction, bits >> 63);
    mirt_rescale(number, scale);
    for (exponent += !exponent - BIAS; exponent > 0;
         exponent -= (int)smaller((size_t)exponent, STEP))
        mirt_multiply_small(number, 1U << smaller((size_t)exponent, STEP), 0);
    for (; exponent < 0; exponent += STEP)
        mirt_divide_small(number, 1U << smaller((size_t)-exponent, STEP));
    return true;
}

static unsigned fit_float(struct mirt_fitted *fitted, const struct mirt_number *number, size_t size)
{
    union floating result = {.wide = mirt_as_double(number)};
    double value = result.wide;
    unsigned exception = 0;
    if (size == sizeof(float)) {
        char text[TEXT_SIZE];
        exception = mi_compute_float_(&result.narrow, value, '*', 1);
        if (!number->is_float && !exception)
            result.narrow = strtof(as_text(text, number), NULL);
        value = result.narrow;
    }
    if (exception && exception != MI_FLOAT_INEXACT)
        return exception;
    fitted->exception = number->is_inexact ? MI_FLOAT_INEXACT : exception;
    fitted->group = __builtin_isnan(value) ? MIRT_UNORDERED : group_of((value > 0) - (value < 0));
    put_big_endian(fitted->bytes, size,
                   size == sizeof(float) ? result.narrow_bits : result.wide_bits);
    return 0;
}

static void fit_binary(struct mirt_fitted *fitted, struct mirt_number *number,
                       struct mirt_type type)
{
    uint64_t magnitude = 0, all = UINT64_MAX >> (64 - 8 * type.size);
    for (unsigned shift = 0; shift < 8U * type.size; shift += 16)
        magnitude |= (uint64_t)mirt_divide_small(number, 1 << 16) << shift;
    uint64_t bits = (number->is_negative ? -magnitude : magnitude) & all;
    bool reads_negative = type.kind == MIRT_SIGNED && bits > all / 2;
    bool fits = !number->count && (!magnitude || reads_negative == number->is_negative);
    fitted->exception = fits ? 0 : MI_SIZE;
    fitted->group = group_of(reads_negative ? -1 : bits != 0);
    put_big_endian(fitted->bytes, type.size, bits);
}

static void fit_decimal(struct mirt_fitted *fitted, const struct mirt_number *number,
                        struct mirt_type type)
{
    size_t size = mirt_size_of(type);
    unsigned all = 0;
    memset(fitted->bytes, type.kind == MIRT_ZONED ? ZONE : 0, size);
    for (unsigned place = 0; place < digits_of(type); place++) {
        unsigned digit = mirt_digit(number, place);
        fitted->bytes[byte_of_digit(type, size, place)] |=
            (uint8_t)(digit << shift_of_digit(type, place));
        all |= digit;
    }
    unsigned sign = number->is_negative && all ? MINUS : PLUS;
    uint8_t *last = &fitted->bytes[size - 1];
    *last = (uint8_t)(type.kind == MIRT_ZONED ? sign << 4 | (*last & 15) : *last | sign);
    fitted->exception = mirt_digit_count(number) > digits_of(type) ? MI_SIZE : 0;
    fitted->group = group_of(sign == MINUS ? -1 : all != 0);
}

unsigned mirt_fit(struct mirt_fitted *fitted, struct mirt_number *number, struct mirt_type type,
                  bool rounds)
{
    if (type.kind == MIRT_CHARACTER)
        return MI_SCALAR_TYPE_INVALID;
    if (type.kind == MIRT_FLOAT)
        return fit_float(fitted, number, type.size);
    if (number->is_float && !make_fixed(number, scale_of(type) + 1))
        return MI_FLOAT_INVALID;
    mirt_round(number, scale_of(type), rounds);
    if (is_decimal(type))
        fit_decimal(fitted, number, type);
    else
        fit_binary(fitted, number, type);
    return 0;
}

void mirt_store(struct mirt_place place, const struct mirt_fitted *fitted)
{
    mirt_write_bytes(place, fitted->bytes);
}
