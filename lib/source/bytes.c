/*
 * The instructions that copy, compare, convert and search strings of bytes. Operands may overlap.
 */
#include "source/source.h"

static uint8_t pad_byte(struct mirt_place pad)
{
    return pad.length ? *pad.at : MI_EBCDIC_BLANK;
}

static struct mirt_place left(struct mirt_place place, size_t length)
{
    return part_of(place, 0, smaller(place.length, length));
}

static struct mirt_place right(struct mirt_place place, size_t length)
{
    length = smaller(place.length, length);
    return part_of(place, place.length - length, length);
}

unsigned mirt_cpybla(struct mirt_place to, struct mirt_place from)
{
    mirt_write_bytes(left(to, from.length), from.at);
    return 0;
}

unsigned mirt_cpybra(struct mirt_place to, struct mirt_place from)
{
    return mirt_cpybla(right(to, from.length), right(from, to.length));
}

unsigned mirt_cpyblap(struct mirt_place to, struct mirt_place from, struct mirt_place pad)
{
    size_t copied = smaller(to.length, from.length);
    uint8_t byte = pad_byte(pad);
    memmove(to.at, from.at, copied);
    memset(to.at + copied, byte, to.length - copied);
    mirt_clear_tags(to);
    return 0;
}

unsigned mirt_cpybrap(struct mirt_place to, struct mirt_place from, struct mirt_place pad)
{
    uint8_t byte = pad_byte(pad);
    mirt_cpybra(to, from);
    memset(to.at, byte, to.length - smaller(to.length, from.length));
    mirt_clear_tags(to);
    return 0;
}

unsigned mirt_cpybola(struct mirt_place to, struct mirt_place from)
{
    return mirt_cpybla(to, from);
}

unsigned mirt_cpybolap(struct mirt_place to, struct mirt_place from, struct mirt_place pad)
{
    return mirt_cpyblap(to, from, pad);
}

unsigned mirt_cpybrep(struct mirt_place to, struct mirt_place from)
{
    size_t done = smaller(to.length, from.length);
    if (!done)
        return 0;
    memmove(to.at, from.at, done);
    for (size_t part; (part = smaller(done, to.length - done)); done += part)
        memcpy(to.at + done, to.at, part);
    mirt_clear_tags(to);
    return 0;
}

unsigned mirt_exchby(struct mirt_place a, struct mirt_place b)
{
    if (a.length != b.length)
        return MI_LENGTH_CONFORMANCE;
    for (size_t i = 0; i < a.length; i++) {
        uint8_t byte = a.at[i];
        a.at[i] = b.at[i];
        b.at[i] = byte;
    }
    mirt_clear_tags(a);
    mirt_clear_tags(b);
    return 0;
}

unsigned mirt_cmpbla(struct mirt_place a, struct mirt_place b)
{
    return group_of(memcmp(a.at, b.at, smaller(a.length, b.length)));
}

unsigned mirt_cmpbra(struct mirt_place a, struct mirt_place b)
{
    return mirt_cmpbla(right(a, b.length), right(b, a.length));
}

/* Compares what one operand has beyond the other with the other's padding. */
static unsigned compare_surplus(const uint8_t *surplus, size_t a_length, size_t b_length,
                                uint8_t pad)
{
    size_t length = a_length > b_length ? a_length - b_length : b_length - a_length;
    for (size_t i = 0; i < length; i++)
        if (surplus[i] != pad)
            return group_of(a_length > b_length ? surplus[i] - pad : pad - surplus[i]);
    return MIRT_EQUAL;
}

unsigned mirt_cmpblap(struct mirt_place a, struct mirt_place b, struct mirt_place pad)
{
    unsigned group = mirt_cmpbla(a, b);
    const uint8_t *surplus = a.length > b.length ? a.at + b.length : b.at + a.length;
    return group != MIRT_EQUAL ? group
                               : compare_surplus(surplus, a.length, b.length, pad_byte(pad));
}

unsigned mirt_cmpbrap(struct mirt_place a, struct mirt_place b, struct mirt_place pad)
{
    unsigned group =
        compare_surplus(a.length > b.length ? a.at : b.at, a.length, b.length, pad_byte(pad));
    return group != MIRT_EQUAL ? group : mirt_cmpbra(a, b);
}

void mirt_set_indicator(struct mirt_place place, bool is_on)
{
    mirt_write_bytes(left(place, 1), &(uint8_t){is_on ? MI_INDICATOR_ON : MI_INDICATOR_OFF});
}

static const char hex_digits[] = "0123456789ABCDEF";

/* From the right, so that a string can be widened where it lies. */
unsigned mirt_cvthc(struct mirt_place to, struct mirt_place from)
{
    if (2 * from.length > to.length)
        return MI_LENGTH_CONFORMANCE;
    for (size_t i = to.length; i--;) {
        unsigned byte = i / 2 < from.length ? from.at[i / 2] : 0;
        to.at[i] = mi_to_ebcdic((uint8_t)hex_digits[i % 2 ? byte & 15 : byte >> 4]);
    }
    mirt_clear_tags(to);
    return 0;
}

/* -1 if it is none. Past its end, a string has zeros. */
static int hex_digit_at(struct mirt_place text, size_t index)
{
    int character = index < text.length ? mi_from_ebcdic(text.at[index]) : '0';
    const char *digit = character ? strchr(hex_digits, character) : NULL;
    return digit ? (int)(digit - hex_digits) : -1;
}

unsigned mirt_cvtch(struct mirt_place to, struct mirt_place from)
{
    if (from.length > 2 * to.length)
        return MI_LENGTH_CONFORMANCE;
    for (size_t i = 0; i < from.length; i++)
        if (hex_digit_at(from, i) < 0)
            return MI_CONVERSION;
    for (size_t i = 0; i < to.length; i++)
        to.at[i] = (uint8_t)(hex_digit_at(from, 2 * i) * 16 + hex_digit_at(from, 2 * i + 1));
    mirt_clear_tags(to);
    return 0;
}

unsigned mirt_triml(int64_t *length, struct mirt_place text, struct mirt_place pad)
{
    for (*length = text.length; *length && text.at[*length - 1] == pad_byte(pad);)
        --*length;
    return 0;
}

/*
 * Looks in `count` places, `stride` apart. The receiver gets the numbers of the matches, then
 * zeros.
 */
static unsigned find_all(struct mirt_array found, const uint8_t *first, size_t count, size_t stride,
                         struct mirt_place key)
{
    size_t next = 0;
    unsigned group = MIRT_EQUAL;
    for (size_t i = 0; i < found.count; i++) {
        while (next < count && memcmp(first + next * stride, key.at, key.length) != 0)
            next++;
        size_t number = next < count ? ++next : 0;
        if (found.first.length == sizeof(int16_t) && number > INT16_MAX)
            return MI_SIZE;
        struct mirt_place element = part_of(found.first, i * found.stride, found.first.length);
        put_big_endian(element.at, element.length, number);
        mirt_clear_tags(element);
        group = number ? MIRT_HIGH : group;
    }
    return group;
}

unsigned mirt_search(struct mirt_array found, struct mirt_array array, struct mirt_place key,
                     int64_t position)
{
    if (position < 1 || position > array.first.length)
        return MI_SCALAR_INVALID;
    if (position - 1 + key.length > array.first.length)
        return MI_LENGTH_CONFORMANCE;
    return find_all(found, array.first.at + position - 1, array.count, array.stride, key);
}

unsigned mirt_scan(struct mirt_array found, struct mirt_place text, struct mirt_place pattern)
{
    if (pattern.length > text.length)
        return MI_LENGTH_CONFORMANCE;
    return find_all(found, text.at, pattern.length ? text.length - pattern.length + 1 : 0, 1,
                    pattern);
}
