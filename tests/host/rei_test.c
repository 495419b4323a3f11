/* REI's validity rule, for every pair of PSLs that differ in anything that it looks at. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "vax/rei.c" /* NOLINT(bugprone-suspicious-include) */

struct cpu arch_boot_cpu;

/* The fields are placed and judged here afresh, without the kernel's headers. */
struct state {
    unsigned mode, previous, ipl;
    bool is, cm;
};

enum {
    STATES = 4 * 4 * 32 * 2 * 2
};

static struct state state_of(unsigned n)
{
    return (struct state){n & 3, n >> 2 & 3, n >> 4 & 31, n >> 9 & 1, n >> 10 & 1};
}

static uint32_t psl_of(struct state s)
{
    return (uint32_t)s.cm << 31 | (uint32_t)s.is << 26 | s.mode << 24 | s.previous << 22 |
           s.ipl << 16;
}

/* A bit for each condition that holds, by its enum mi_reason. */
static unsigned conditions(struct state now, struct state next, uint32_t other_bits)
{
    return (next.mode < now.mode) << REI_MORE_PRIVILEGED |
           (next.is && !now.is) << REI_ONTO_INTERRUPT_STACK |
           (next.is && next.mode != 0) << REI_IS_OUTSIDE_KERNEL |
           (next.is && next.ipl == 0) << REI_IS_AT_IPL_ZERO |
           (next.ipl > 0 && next.mode != 0) << REI_IPL_OUTSIDE_KERNEL |
           (next.previous < next.mode) << REI_PREVIOUS_MODE |
           (next.ipl > now.ipl) << REI_RAISES_IPL |
           ((other_bits & 0x3020FF00) != 0) << REI_MUST_BE_ZERO |
           (next.cm && (next.is || (other_bits & 0x080000E0))) << REI_CM_WITH_FLAGS |
           (next.cm && next.mode != 3) << REI_CM_OUTSIDE_USER;
}

/* The verdict names the first condition that holds. Returns whether REI is allowed. */
static bool judge(struct state now, uint32_t now_bits, struct state next, uint32_t next_bits)
{
    unsigned holding = conditions(now, next, next_bits);
    unsigned wanted = holding ? (unsigned)__builtin_ctz(holding) : MI_REASON_NONE;
    uint32_t current = psl_of(now) | now_bits, popped = psl_of(next) | next_bits;
    unsigned got = vax_rei_refusal(current, popped);
    if (got != wanted)
        fail_msg("%08X to %08X: reason %u, wanted %u", current, popped, got, wanted);
    return !holding;
}

static void every_pair_of_states_is_judged_by_the_rule(void **unused)
{
    (void)unused;
    for (unsigned now = 0; now < STATES; now++)
        for (unsigned next = 0; next < STATES; next++)
            judge(state_of(now), 0, state_of(next), 0);
}

/* Kernel mode has 4 previous modes at 32 IPLs, and at 31 with IS. The rest have 3, 2, 1 and CM. */
static void the_highest_state_reaches_all_that_a_vax_has(void **unused)
{
    (void)unused;
    unsigned allowed = 0;
    for (unsigned next = 0; next < STATES; next++)
        allowed += judge((struct state){.ipl = 31, .is = true}, 0, state_of(next), 0);
    assert_int_equal(allowed, 4 * 32 + 4 * 31 + 3 + 2 + 1 + 1);
}

static void each_other_bit_matters_only_as_the_rule_says(void **unused)
{
    (void)unused;
    const uint32_t fields = psl_of(state_of(STATES - 1));
    for (uint32_t bit = 1; bit; bit <<= 1) {
        for (unsigned n = 0; n < STATES && !(bit & fields); n++) {
            struct state highest = {.ipl = 31, .is = true}, state = state_of(n);
            judge(highest, 0, state, bit);
            judge(state, 0, state, bit);
            judge(state, bit, state, 0);
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_pair_of_states_is_judged_by_the_rule),
        cmocka_unit_test(the_highest_state_reaches_all_that_a_vax_has),
        cmocka_unit_test(each_other_bit_matters_only_as_the_rule_says),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
