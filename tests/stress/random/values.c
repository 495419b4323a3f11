/* The values that a kernel is most likely to mishandle. */
#include "stress.h"

const void *forbidden;

static uintptr_t wild_address(void)
{
    uintptr_t end = (uintptr_t)arena + ARENA_PAGES * PAGE;
    return PICK(0, PAGE, REMI_IMAGE_START, end, end - 16, end - 32, end - 1, 1UL << 32,
                NON_CANONICAL - PAGE - 16, NON_CANONICAL - 16, NON_CANONICAL, -NON_CANONICAL,
                0xFFFFFF8000000000, 0xFFFFFFFF80100000 + (below(1 << 20) & -16), 0xFFFFFFFF80200000,
                -16UL, vax_mode() > VAX_EXECUTIVE ? (uintptr_t)forbidden : 0);
}

uintptr_t wild_value(void)
{
    switch (below(8)) {
    case 0:
        return random_word();
    case 1:
        return below(8) - 3;
    case 2:
        return (1UL << below(64)) - below(2);
    case 3:
        return random_program();
    case 4:
        return (uintptr_t)arena + below(ARENA_PAGES * PAGE);
    case 5:
        return (uintptr_t)arena + (below(ARENA_PAGES * PAGE) & -16);
    default:
        return wild_address();
    }
}
