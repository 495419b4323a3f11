/*
 * -fsanitize=undefined raises the MI exception that fits each kind of undefined behaviour.
 *
 * remi-levels: -O0 -O2
 * remi-options: -fsanitize=undefined,float-cast-overflow,float-divide-by-zero
 */
#include <check.h>
#include <limits.h>
#include <mi.h>
#include <stdlib.h>

static volatile int zero, one = 1, most = INT_MAX, least = INT_MIN, result;
static volatile __int128 wide_zero, wide_least = -((__int128)1 << 126) * 2;
static volatile double huge = 1e30;
static int *volatile nowhere;
static int numbers[4];
static int *volatile misaligned = (int *)((char *)numbers + 1);
static struct mi_exception seen;
static int raised;

/* NOLINTBEGIN: each of these is undefined on purpose. */
__attribute__((returns_nonnull, noipa)) static int *never_null(void)
{
    return nowhere;
}

static void misbehave(int kind)
{
    union {
        char byte;
        volatile bool truth;
    } neither = {2};
    switch (kind) {
        /* clang-format off */
    case 0: result = most + one; break;
    case 1: result = least - one; break;
    case 2: result = most * most; break;
    case 3: result = -least; break;
    case 4: result = least / -one; break;
    case 5: result = (int)(wide_least / -one); break;
    case 6: result = one << 32 * one; break;
    case 7: result = (int)huge; break;
    case 8: result = one / zero; break;
    case 9: result = one % zero; break;
    case 10: result = (int)(one / wide_zero); break;
    case 11: huge = huge / zero; break;
    case 12: result = numbers[4 * one]; break;
    case 13: result = numbers[-one]; break;
    case 14: { volatile char none[-one]; result = (int)sizeof none; break; }
    case 15: result = neither.truth; break;
    case 16: result = __builtin_ctz(zero); break;
    case 17: nowhere = misaligned - (one + (1L << 40)); break;
    case 18: result = *misaligned; break;
    case 19: *nowhere = 1; break;
    case 20: result = (int)strlen((char *)nowhere); break;
    case 21: result = !never_null(); break;
    default: __builtin_unreachable();
        /* clang-format on */
    }
}
/* NOLINTEND */

static const struct {
    unsigned id;
    const char *name;
} kinds[] = {
    {MI_SIZE, "a sum that overflows"},
    {MI_SIZE, "a difference"},
    {MI_SIZE, "a product"},
    {MI_SIZE, "a negation"},
    {MI_SIZE, "a quotient"},
    {MI_SIZE, "a quotient of 128 bits"},
    {MI_SIZE, "a shift by the width"},
    {MI_SIZE, "a double too large for an int"},
    {MI_ZERO_DIVIDE, "a division by zero"},
    {MI_ZERO_DIVIDE, "a remainder"},
    {MI_ZERO_DIVIDE, "a zero of 128 bits"},
    {MI_FLOAT_ZERO_DIVIDE, "a floating-point zero"},
    {MI_RANGE, "an index past the end"},
    {MI_RANGE, "an index below zero"},
    {MI_RANGE, "an array of negative length"},
    {MI_RANGE, "a bool that is 2"},
    {MI_RANGE, "the trailing zeros of 0"},
    {MI_RANGE, "a pointer that wraps"},
    {MI_BOUNDARY_ALIGNMENT, "a misaligned load"},
    {MI_POINTER_DOES_NOT_EXIST, "a store through null"},
    {MI_POINTER_DOES_NOT_EXIST, "a null argument"},
    {MI_POINTER_DOES_NOT_EXIST, "a null result"},
    {MI_PRIVILEGED_INSTRUCTION, "unreachable code"},
};

MI_PROGRAM(catch_at_branch_point, MI_ON(MI_ANY, MI_BRANCH(1)))
{
    seen = (struct mi_exception){0};
    if (mi_branch_point(1))
        seen = mi_exception();
    else
        misbehave((int)mi_integer_argument(1));
}

MI_PROGRAM(count_and_resume)
{
    raised++;
    mi_resume();
}

MI_PROGRAM(count_and_retry)
{
    raised++;
    mi_retry();
}

/* Its variables live in registers across the exceptions. */
MI_PROGRAM(go_on, MI_ON(MI_SIZE, MI_EXTERNAL(count_and_resume)),
           MI_ON(MI_BOUNDARY_ALIGNMENT, MI_EXTERNAL(count_and_retry)))
{
    long total = 0;
    numbers[0] = 0x0500;
    for (int i = 0; i < 100; i++)
        total += (long)(most + i) + *misaligned;
    *(long *)mi_argument(1) = total;
}

static struct request {
    long id, access;
    uintptr_t pc;
} request;

MI_PROGRAM(ask_to_raise, MI_ON(MI_ANY, MI_BRANCH(1)))
{
    if (mi_branch_point(1)) {
        seen = mi_exception();
        return;
    }
    struct request asked = request;
    long trap = TRAP_RAISE_AT;
    register long pc __asm__("r8") = (long)asked.pc;
    __asm__ volatile("syscall"
                     : "+a"(trap)
                     : "D"(asked.id), "S"(0), "d"(asked.access), "r"(pc)
                     : REMI_TRAP_CLOBBERS);
}

static unsigned refusal(long id, long access, uintptr_t pc)
{
    request = (struct request){id, access, pc};
    mi_call(ask_to_raise);
    return seen.id;
}

int main(void)
{
    for (size_t kind = 0; kind < sizeof kinds / sizeof *kinds; kind++) {
        mi_call(catch_at_branch_point, kind);
        check_equal(seen.id, kinds[kind].id, kinds[kind].name);
        if (seen.id == MI_BOUNDARY_ALIGNMENT)
            check(seen.address == misaligned && seen.access == MI_ACCESS_READ,
                  "and it has the address and the kind of access");
    }

    long total = 0;
    mi_call(go_on, &total);
    check_equal(raised, 199, "a resume and a retry both go on, once for each failed check");
    check_equal(total, INT_MAX + 99L * INT_MIN + 98 * 99 / 2 + 500, "with the machine's results");

    uintptr_t code = (uintptr_t)misbehave;
    check_equal(refusal(MI_PROTECTION, 0, code), MI_SCALAR_INVALID, "the trap raises no other ID");
    check_equal(refusal(MI_SIZE, 9, code), MI_SCALAR_INVALID, "nor with an unknown access");
    check_equal(refusal(MI_SIZE, 0, 1UL << 47), MI_SCALAR_INVALID, "nor outside the image");
    return checks_done();
}
