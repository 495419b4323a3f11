/* The types of literals, and the bytes that a value has in each type. */
#include "translate/unit.h"

#include <math.h>
#include <remi/ebcdic.h>
#include <stdlib.h>
#include <string.h>

#define PLUS 0xF
#define MINUS 0xD
#define ZONE 0xF0
#define INT64_DIGITS 18

struct type decimal_type(enum type_kind kind, unsigned digits, unsigned scale)
{
    return (struct type){kind, kind == PACKED ? digits / 2 + 1 : digits, digits, scale};
}

const char *type_name(struct unit *unit, struct type type)
{
    if (is_decimal(type))
        return unit_format(unit, "%s(%u,%u)", type.kind == PACKED ? "PKD" : "ZND", type.digits,
                           type.scale);
    return unit_format(unit, "%s(%u)%s",
                       type.kind == CHARACTER ? "CHAR"
                       : type.kind == FLOAT   ? "FLT"
                                              : "BIN",
                       type.size, type.kind == UNSIGNED ? " UNSGND" : "");
}

static const char *without_zeros(const char *digits)
{
    return digits + strspn(digits, "0");
}

bool integer_of(const struct token *token, int64_t *value)
{
    if (token->kind != TOKEN_INTEGER || strlen(without_zeros(token->number.digits)) > INT64_DIGITS)
        return false;
    *value = strtoll(token->number.digits, NULL, 10) * (token->number.is_negative ? -1 : 1);
    return true;
}

struct type type_of_literal(const struct token *token)
{
    int64_t value;
    if (token->kind == TOKEN_STRING || token->kind == TOKEN_FLOAT)
        return (struct type){token->kind == TOKEN_STRING ? CHARACTER : FLOAT,
                             .size = (uint32_t)token->size};
    if (integer_of(token, &value) && value >= INT32_MIN && value <= UINT32_MAX)
        return (struct type){value > INT32_MAX ? UNSIGNED : SIGNED,
                             .size = value == (int16_t)value ? 2 : 4};
    return decimal_type(token->kind == TOKEN_ZONED ? ZONED : PACKED,
                        (unsigned)strlen(token->number.digits), token->number.scale);
}

static uint64_t get_big_endian(const uint8_t *bytes, size_t size)
{
    uint64_t value = 0;
    while (size--)
        value = value << 8 | *bytes++;
    return value;
}

static void put_big_endian(uint8_t *bytes, size_t size, uint64_t value)
{
    for (; size--; value >>= 8)
        bytes[size] = (uint8_t)value;
}

union floating {
    float narrow;
    double wide;
    uint32_t narrow_bits;
    uint64_t wide_bits;
};

static double float_of(const struct token *token)
{
    uint64_t bits = get_big_endian(token->bytes, token->size);
    return token->size == sizeof(float) ? (union floating){.narrow_bits = (uint32_t)bits}.narrow
                                        : (union floating){.wide_bits = bits}.wide;
}

/* A float literal that was written in decimal is read afresh, so that F'0.1' is exact in FLT(8). */
static const char *float_text(struct unit *unit, const struct token *token)
{
    if (token->kind != TOKEN_FLOAT)
        return unit_format(unit, "%s%sE-%u", token->number.is_negative ? "-" : "",
                           token->number.digits, token->number.scale);
    return token->text[0] == 'X' ? unit_format(unit, "%a", float_of(token)) : token->text + 2;
}

static bool encode_float(struct unit *unit, const struct token *token, uint8_t *bytes, size_t size)
{
    if (token->kind == TOKEN_FLOAT && token->size == size) {
        memcpy(bytes, token->bytes, size);
        return true;
    }
    const char *text = float_text(unit, token);
    union floating value;
    bool is_finite = size == sizeof(float) ? isfinite(value.narrow = strtof(text, NULL))
                                           : isfinite(value.wide = strtod(text, NULL));
    put_big_endian(bytes, size, size == sizeof(float) ? value.narrow_bits : value.wide_bits);
    return is_finite;
}

/*
 * With exactly `scale` digits after the point, and no zeros in front. Null for an infinity or a
 * NaN.
 */
static const char *scaled_digits(struct unit *unit, const struct token *token, unsigned scale,
                                 bool *is_negative)
{
    struct decimal number = token->number;
    if (token->kind == TOKEN_FLOAT) {
        double value = strtod(float_text(unit, token), NULL);
        if (!isfinite(value))
            return NULL;
        char *text = unit_format(unit, "%#.*f", (int)scale, value < 0 ? -value : value),
             *point = strchr(text, '.');
        memmove(point, point + 1, scale + 1);
        number = (struct decimal){text, scale, value < 0};
    }
    size_t length = strlen(number.digits) + scale - number.scale;
    char *digits = unit_format(unit, "%s%0*d", number.digits, (int)scale + 1, 0);
    digits[length] = '\0';
    *is_negative = number.is_negative && *without_zeros(digits);
    return without_zeros(digits);
}

/* A hex integer gives the bits, so H'FFFF' suits a signed BIN(2). */
static bool encode_binary(const char *digits, bool is_negative, bool is_hex, uint8_t *bytes,
                          struct type type)
{
    unsigned __int128 magnitude = 0, limit = (unsigned __int128)1 << 8 * type.size;
    for (; *digits && magnitude < limit; digits++)
        magnitude = magnitude * 10 + (unsigned)(*digits - '0');
    put_big_endian(bytes, type.size, (uint64_t)(is_negative ? -magnitude : magnitude));
    if (type.kind == UNSIGNED || is_hex)
        return !is_negative && magnitude < limit;
    return magnitude < limit / 2 + is_negative;
}

static bool encode_decimal(const char *digits, bool is_negative, uint8_t *bytes, struct type type)
{
    size_t length = strlen(digits);
    unsigned sign = is_negative ? MINUS : PLUS;
    for (size_t place = 0; place < type.digits; place++) {
        unsigned digit = place < length ? (unsigned)(digits[length - 1 - place] - '0') : 0;
        if (type.kind == ZONED)
            bytes[type.size - 1 - place] = (uint8_t)((place ? ZONE : sign << 4) | digit);
        else
            bytes[type.size - 1 - (place + 1) / 2] |= (uint8_t)(place % 2 ? digit : digit << 4);
    }
    if (type.kind == PACKED)
        bytes[type.size - 1] |= (uint8_t)sign;
    return length <= type.digits;
}

static bool encode_number(struct unit *unit, const struct token *token, uint8_t *bytes,
                          struct type type)
{
    bool is_negative;
    if (type.kind == FLOAT)
        return encode_float(unit, token, bytes, type.size);
    const char *digits = scaled_digits(unit, token, type.scale, &is_negative);
    return digits &&
           (is_binary(type) ? encode_binary(digits, is_negative, token->is_hex, bytes, type)
                            : encode_decimal(digits, is_negative, bytes, type));
}

static void encode_string(struct unit *unit, struct initial_value *initial, struct type type)
{
    const struct token *token = initial->value;
    uint64_t size = (uint64_t)token->size * initial->repeats;
    if (type.kind != CHARACTER && size != type.size)
        unit_error(unit, token->at, "%s needs a number, or exactly %u bytes", type_name(unit, type),
                   type.size);
    else if (size > type.size)
        unit_error(unit, token->at, "this has %lu bytes, which is too many for %s", size,
                   type_name(unit, type));
    initial->bytes = (uint8_t *)token->bytes;
    initial->size = token->size;
}

void encode_value(struct unit *unit, struct initial_value *initial, struct type type)
{
    static const struct token zero = {TOKEN_INTEGER, .number = {"0", 0, false}};
    const struct token *token = initial->value;
    if (token && token->kind == TOKEN_STRING) {
        encode_string(unit, initial, type);
    } else if (type.kind == CHARACTER) {
        if (token)
            unit_error(unit, token->at, "%s needs a string, such as 'text' or X'C1F0'",
                       type_name(unit, type));
    } else {
        initial->size = type.size;
        initial->bytes = unit_allocate(unit, type.size);
        if (!encode_number(unit, token ? token : &zero, initial->bytes, type) && token)
            unit_error(unit, token->at, "%s does not fit in %s", token->text,
                       type_name(unit, type));
    }
}

static bool decimal_value(const uint8_t *bytes, struct type type, int64_t *value)
{
    unsigned sign = type.kind == PACKED ? bytes[type.size - 1] & 15 : bytes[type.size - 1] >> 4;
    *value = 0;
    for (unsigned place = type.digits; place--;) {
        unsigned byte = bytes[type.size - 1 - (type.kind == ZONED ? place : (place + 1) / 2)];
        unsigned digit = type.kind == ZONED || place % 2 ? byte & 15 : byte >> 4;
        if (digit > 9)
            return false;
        *value = *value * 10 + digit;
    }
    *value *= sign == MINUS ? -1 : 1;
    return sign == PLUS || sign == MINUS;
}

bool constant_value(const struct object *constant, int64_t *value)
{
    struct type type = constant->type;
    if (constant->kind != CONSTANT || constant->initial->size != type.size)
        return false;
    const uint8_t *bytes = constant->initial->bytes;
    if (is_decimal(type))
        return type.digits <= INT64_DIGITS && decimal_value(bytes, type, value);
    if (type.kind == FLOAT || type.size == 0 || type.size > sizeof(uint32_t))
        return false;
    *value = (int64_t)get_big_endian(bytes, type.size);
    if (type.kind == SIGNED && bytes[0] >> 7)
        *value -= (int64_t)1 << 8 * type.size;
    return true;
}
