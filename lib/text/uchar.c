/* <uchar.h>. A wchar_t is UTF-32 already, so the work is UTF-16's pairs of surrogates. */
#include <uchar.h>
#include <wchar.h>

#include "system/system.h"

/* A character from PAIRED on is two units, each with ten of its bits. */
enum {
    HIGH = 0xD800,
    LOW = 0xDC00,
    TEN_BITS = 0x3FF,
    PAIRED = 0x10000
};

/* The count of a state that holds half of a pair. newlib's own counts are small and positive. */
#define HOLDS_HALF (-1)

static void hold(mbstate_t *state, wint_t half)
{
    *state = (mbstate_t){.__count = HOLDS_HALF, .__value.__wch = half};
}

/* Returns 0 if it holds none. */
static wint_t take_half(mbstate_t *state)
{
    if (state->__count != HOLDS_HALF)
        return 0;
    state->__count = 0;
    return state->__value.__wch;
}

WEAK size_t mbrtoc32(char32_t *out, const char *bytes, size_t size, mbstate_t *state)
{
    static __thread mbstate_t own;
    return mbrtowc((wchar_t *)out, bytes, size, state ? state : &own);
}

WEAK size_t c32rtomb(char *bytes, char32_t character, mbstate_t *state)
{
    static __thread mbstate_t own;
    return wcrtomb(bytes, (wchar_t)character, state ? state : &own);
}

WEAK size_t mbrtoc16(char16_t *out, const char *bytes, size_t size, mbstate_t *state)
{
    static __thread mbstate_t own;
    state = state ? state : &own;
    wchar_t unit = (wchar_t)take_half(state);
    size_t length = unit ? (size_t)-3 : mbrtowc(&unit, bytes, size, state);
    if (length == (size_t)-1 || length == (size_t)-2)
        return length;
    if (unit >= PAIRED) {
        hold(state, LOW | (unit & TEN_BITS));
        unit = HIGH | (unit - PAIRED) >> 10;
    }
    if (out && bytes)
        *out = (char16_t)unit;
    return length;
}

WEAK size_t c16rtomb(char *bytes, char16_t unit, mbstate_t *state)
{
    static __thread mbstate_t own;
    state = state ? state : &own;
    wint_t high = take_half(state);
    if (!bytes)
        return wcrtomb(NULL, 0, state);
    if ((high != 0) != ((unit & ~TEN_BITS) == LOW))
        return (size_t)fail(EILSEQ);
    if ((unit & ~TEN_BITS) == HIGH) {
        hold(state, unit);
        return 0;
    }
    return wcrtomb(bytes, high ? PAIRED + ((high & TEN_BITS) << 10 | (unit & TEN_BITS)) : unit,
                   state);
}
