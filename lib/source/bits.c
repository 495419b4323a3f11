/* The instructions that work on bits. Bit 0 is the top bit of a string's first byte. */
#include "source/source.h"

#define LOGICAL_BYTES_MAX 256

/* Outside a string, there are zeros. */
static unsigned byte_at(struct mirt_place place, int64_t index)
{
    return index >= 0 && index < place.length ? place.at[index] : 0;
}

/* The condition is about what the receiver holds afterwards. */
static unsigned combine(struct mirt_place to, struct mirt_place a, char operation,
                        struct mirt_place b)
{
    unsigned all = 0;
    for (uint32_t i = 0; i < to.length; i++) {
        unsigned x = byte_at(a, i), y = byte_at(b, i);
        if (operation == '~')
            to.at[i] = i < a.length ? (uint8_t)~x : 0;
        else
            to.at[i] = (uint8_t)(operation == '&' ? x & y : operation == '|' ? x | y : x ^ y);
        all |= to.at[i];
    }
    mirt_clear_tags(to);
    return all ? 0 : MIRT_EQUAL;
}

unsigned mirt_and(struct mirt_place to, struct mirt_place a, struct mirt_place b)
{
    return combine(to, a, '&', b);
}

unsigned mirt_or(struct mirt_place to, struct mirt_place a, struct mirt_place b)
{
    return combine(to, a, '|', b);
}

unsigned mirt_xor(struct mirt_place to, struct mirt_place a, struct mirt_place b)
{
    return combine(to, a, '^', b);
}

unsigned mirt_not(struct mirt_place to, struct mirt_place from)
{
    return combine(to, from, '~', MIRT_NULL);
}

/* To subtract is to add the complement and 1, so a carry then means that nothing was borrowed. */
static unsigned add_logical(struct mirt_place to, struct mirt_place a, struct mirt_place b,
                            bool subtracts)
{
    static const uint8_t groups[2][2] = {{MIRT_EQUAL, MIRT_HIGH}, {MIRT_LOW, MIRT_UNORDERED}};
    static const uint8_t zero;
    uint8_t sum[LOGICAL_BYTES_MAX];
    size_t length = a.length > b.length ? a.length : b.length;
    unsigned carry = subtracts, all = 0;
    if (length > sizeof sum)
        return MI_LENGTH_CONFORMANCE;
    for (int64_t i = (int64_t)length; i--; carry >>= 8) {
        carry += byte_at(a, i) + (subtracts ? byte_at(b, i) ^ 0xFF : byte_at(b, i));
        all |= sum[i] = (uint8_t)carry;
    }
    mirt_cpyblap(to, MIRT_CONSTANT(sum, 0, length), MIRT_CONSTANT(&zero, 0, 1));
    return groups[all != 0][carry];
}

unsigned mirt_addlc(struct mirt_place to, struct mirt_place a, struct mirt_place b)
{
    return add_logical(to, a, b, false);
}

unsigned mirt_sublc(struct mirt_place to, struct mirt_place a, struct mirt_place b)
{
    return add_logical(to, a, b, true);
}

unsigned mirt_tstbts(struct mirt_place bytes, int64_t bit)
{
    if (bit < 0 || bit / 8 >= bytes.length)
        return MI_SCALAR_INVALID;
    return bytes.at[bit / 8] << bit % 8 & 0x80 ? MIRT_LOW : MIRT_EQUAL;
}

static unsigned change_bit(struct mirt_place bytes, int64_t bit, bool is_set)
{
    TRY(mirt_tstbts(bytes, bit));
    unsigned mask = 0x80U >> bit % 8;
    uint8_t byte = (uint8_t)(is_set ? bytes.at[bit / 8] | mask : bytes.at[bit / 8] & ~mask);
    mirt_write_bytes(part_of(bytes, (size_t)(bit / 8), 1), &byte);
    return 0;
}

unsigned mirt_setbts(struct mirt_place bytes, int64_t bit)
{
    return change_bit(bytes, bit, true);
}

unsigned mirt_clrbts(struct mirt_place bytes, int64_t bit)
{
    return change_bit(bytes, bit, false);
}

/* The eight bits from `bit` on, which may lie partly outside the string. */
static uint8_t eight_bits(struct mirt_place from, int64_t bit)
{
    return (uint8_t)((byte_at(from, bit >> 3) << 8 | byte_at(from, (bit >> 3) + 1)) >>
                     (8 - (bit & 7)));
}

/* The receiver begins at the source's bit `first`. The order of work lets the two be the same. */
static unsigned shift(struct mirt_place to, struct mirt_place from, int64_t first)
{
    for (int64_t step = 0; step < to.length; step++) {
        int64_t i = first >= 0 ? step : to.length - 1 - step;
        to.at[i] = eight_bits(from, first + 8 * i);
    }
    mirt_clear_tags(to);
    return 0;
}

unsigned mirt_cpybtl(struct mirt_place to, struct mirt_place from, int64_t offset, int64_t length)
{
    if (offset + length > 8 * (int64_t)from.length)
        return MI_SCALAR_INVALID;
    int64_t unused = 8 * (int64_t)to.length - length;
    shift(to, from, offset - unused);
    for (int64_t i = 0; 8 * i < unused; i++)
        to.at[i] &= unused - 8 * i >= 8 ? 0 : 0xFF >> (unused - 8 * i);
    return 0;
}

unsigned mirt_cpybtlls(struct mirt_place to, struct mirt_place from, int64_t count)
{
    return shift(to, from, (uint16_t)count);
}

unsigned mirt_cpybtrls(struct mirt_place to, struct mirt_place from, int64_t count)
{
    return shift(to, from, -(int64_t)(uint16_t)count);
}
