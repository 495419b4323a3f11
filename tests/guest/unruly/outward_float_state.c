/* A function that an inner mode calls outward finds none of that mode's floating-point values. */
#include "check.h"
#include <fenv.h>
#include <vax.h>

#define X87_FLAGS 0x3F
#define X87_ROUNDING 0xC00
#define X87_ROUND_UP 0x800
#define SSE_FLAGS 0x3F
#define SSE_ROUNDING 0x6000
#define SSE_ROUND_UP 0x4000

/* What FXSAVE stores. */
static _Alignas(16) struct float_state {
    uint16_t control, status, tags, opcode;
    uint64_t pc, operand;
    uint32_t mxcsr, mxcsr_mask;
    uint64_t registers[48], unused[12];
} before, outside, after;

VAX_DATA(EXECUTIVE) static volatile long double long_secret = 1234.5L;
VAX_DATA(EXECUTIVE) static volatile double secret = 1234.5;

static void save(void *state)
{
    __asm__ volatile("fxsave64 %0" : "=m"(*(struct float_state *)state));
}

VAX_SERVICE(EXECUTIVE, service)
{
    fesetround(FE_UPWARD);
    long_secret /= 7;
    secret /= 7;
    save(&before);
    vax_call_outward(VAX_USER, save, &outside);
    save(&after);
    return 0;
}

static bool has_values(const struct float_state *state)
{
    static const struct float_state blank;
    return memcmp(state->registers, blank.registers, sizeof blank.registers) != 0;
}

int main(void)
{
    vax_chme(0);
    check(has_values(&before) && (before.status & X87_FLAGS) && (before.mxcsr & SSE_FLAGS),
          "the service's arithmetic leaves values and flags behind");
    check(!has_values(&outside), "INV-10: an outward call clears the x87 and SSE registers");
    check(!outside.status && !(outside.mxcsr & SSE_FLAGS), "INV-10: and their exception flags");
    check((outside.control & X87_ROUNDING) == X87_ROUND_UP &&
              (outside.mxcsr & SSE_ROUNDING) == SSE_ROUND_UP,
          "the function inherits the rounding, as in any call");
    check(after.control == before.control && after.status == before.status &&
              after.mxcsr == before.mxcsr,
          "the service has its own flags and controls again afterwards");
    return checks_done();
}
