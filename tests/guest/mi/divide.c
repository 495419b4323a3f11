/* x86 has one divide fault. It is 0C0B or 0C0A by its divisor, in every width and operand form. */
#include "story.h"

struct registers {
    uint64_t ax, dx;
};

static _Thread_local uint64_t thread_divisor __attribute__((used));
static uint64_t divisor_cell __attribute__((used));

/* Each form first puts the divisor, which comes in RDI, where its operand is. */
#define FORM(name, setup, instruction)                                               \
    static struct registers name(struct registers in, uint64_t divisor)              \
    {                                                                                \
        __asm__ volatile("mov %%rdi, divisor_cell\n" setup "\n" instruction          \
                         : "+a"(in.ax), "+d"(in.dx), "+D"(divisor)                   \
                         :                                                           \
                         : "rbx", "rcx", "rsi", "r9", "r12", "r13", "cc", "memory"); \
        return in;                                                                   \
    }

#define BOTH(X, name, bits, setup, suffix, operand)                  \
    X(div##name##bits, bits, false, setup, "div" suffix " " operand) \
    X(idiv##name##bits, bits, true, setup, "idiv" suffix " " operand)

#define IN_MEMORY(X, name, setup, operand) \
    BOTH(X, name, 8, setup, "b", operand)  \
    BOTH(X, name, 16, setup, "w", operand) \
    BOTH(X, name, 32, setup, "l", operand) \
    BOTH(X, name, 64, setup, "q", operand)

#define IN_REGISTER(X, name, r8, r16, r32, r64)           \
    BOTH(X, name, 8, "mov %%rdi, %%" r64, "b", "%%" r8)   \
    BOTH(X, name, 16, "mov %%rdi, %%" r64, "w", "%%" r16) \
    BOTH(X, name, 32, "mov %%rdi, %%" r64, "l", "%%" r32) \
    BOTH(X, name, 64, "mov %%rdi, %%" r64, "q", "%%" r64)

#define FORMS(X)                                                                                \
    IN_REGISTER(X, low, "cl", "cx", "ecx", "rcx")                                               \
    IN_REGISTER(X, rex, "sil", "si", "esi", "rsi")                                              \
    IN_REGISTER(X, high, "r9b", "r9w", "r9d", "r9")                                             \
    BOTH(X, second_byte, 8, "mov %%edi, %%ebx\nshl $8, %%ebx\nmov $1, %%bl", "b", "%%bh")       \
    IN_MEMORY(X, absolute, "", "divisor_cell")                                                  \
    IN_MEMORY(X, relative, "", "divisor_cell(%%rip)")                                           \
    IN_MEMORY(X, based, "lea divisor_cell, %%r13", "(%%r13)")                                   \
    IN_MEMORY(X, displaced, "lea divisor_cell+8, %%r12", "-8(%%r12)")                           \
    IN_MEMORY(X, indexed, "lea divisor_cell-1024, %%rbx\nmov $3, %%r12", "1000(%%rbx,%%r12,8)") \
    IN_MEMORY(X, unbased, "mov $2, %%ecx", "divisor_cell-8(,%%rcx,4)")                          \
    IN_MEMORY(X, narrow, "lea divisor_cell, %%rsi\nbts $40, %%rsi", "(%%esi)")                  \
    IN_MEMORY(X, stacked, "mov %%rdi, -128(%%rsp)", "-128(%%rsp)")                              \
    IN_MEMORY(X, thread, "mov %%rdi, %%fs:thread_divisor@tpoff", "%%fs:thread_divisor@tpoff")

#define DEFINE(name, bits, is_signed, setup, instruction) FORM(name, setup, instruction)
FORMS(DEFINE)

#define LIST(name, bits, is_signed, setup, instruction) {name, #name, bits, is_signed},
static const struct form {
    struct registers (*run)(struct registers, uint64_t);
    const char *name;
    int bits;
    bool is_signed;
} forms[] = {FORMS(LIST)};

static unsigned seen;
static int wrong_ids, wrong_results, sizes, zero_divides;

MI_PROGRAM(record)
{
    seen = mi_exception_id();
    mi_resume();
}

static uint64_t mask(int bits)
{
    return bits == 64 ? UINT64_MAX : (1ULL << bits) - 1;
}

static __int128 sign_extended(unsigned __int128 value, int bits)
{
    return (__int128)(value << (128 - bits)) >> (128 - bits);
}

/* What C's wide arithmetic makes of it. Returns the ID, and leaves the results in *state. */
static unsigned expect(const struct form *form, struct registers *state, uint64_t divisor)
{
    int bits = form->bits;
    uint64_t high = (bits == 8 ? state->ax >> 8 : state->dx) & mask(bits);
    unsigned __int128 a = (unsigned __int128)high << bits | (state->ax & mask(bits));
    unsigned __int128 b = divisor & mask(bits);
    if (b == 0)
        return 0x0C0B;
    unsigned __int128 quotient = a / b, remainder = a % b;
    bool fits = quotient <= mask(bits);
    if (form->is_signed) {
        __int128 x = sign_extended(a, 2 * bits), y = sign_extended(b, bits);
        quotient = y == -1 ? -(unsigned __int128)x : (unsigned __int128)(x / y);
        remainder = y == -1 ? 0 : (unsigned __int128)(x % y);
        fits = sign_extended(quotient, bits) == (__int128)quotient;
    }
    uint64_t q = (uint64_t)quotient & mask(bits), r = (uint64_t)remainder & mask(bits);
    uint64_t kept = bits <= 16 ? ~0xFFFFULL : 0;
    state->ax = (state->ax & kept) | (bits == 8 ? r << 8 | q : q);
    state->dx = bits == 8 ? state->dx : (state->dx & kept) | r;
    return fits ? 0 : 0x0C0A;
}

/* QEMU 7.2 does this one division with the host's own IDIV, unguarded, and dies of it. */
static bool kills_qemu(const struct form *form, struct registers in, uint64_t divisor)
{
    uint64_t all = mask(form->bits);
    return form->is_signed && (form->bits == 16 || form->bits == 32) && (divisor & all) == all &&
           (in.dx & all) == all / 2 + 1 && (in.ax & all) == 0;
}

static void try_case(const struct form *form, struct registers in, uint64_t divisor)
{
    if (kills_qemu(form, in, divisor))
        return;
    struct registers wanted = in;
    unsigned id = expect(form, &wanted, divisor);
    seen = 0;
    struct registers got = form->run(in, divisor);
    bool is_right = got.ax == wanted.ax && got.dx == wanted.dx;
    if ((seen != id || !is_right) && wrong_ids + wrong_results < 5)
        printf("# %s %lx:%lx / %lx gave %04X, %lx:%lx\n", form->name, in.dx, in.ax, divisor, seen,
               got.dx, got.ax);
    wrong_ids += seen != id;
    wrong_results += !is_right;
    sizes += id == 0x0C0A;
    zero_divides += id == 0x0C0B;
}

static uint64_t random_word(void)
{
    static uint64_t state = 88172645463325252;
    state ^= state << 13;
    state ^= state >> 7;
    return state ^= state << 17;
}

MI_PROGRAM(try_form, MI_ON(0x0C00, MI_EXTERNAL(record)))
{
    const struct form *form = mi_argument(1);
    uint64_t above = ~mask(form->bits), sign = 1ULL << (form->bits - 1);
    const uint64_t divisors[] = {0, above, 1, above | 2, 7, UINT64_MAX, -3ULL, sign, sign - 1};
    for (size_t i = 0; i < sizeof divisors / sizeof *divisors; i++) {
        try_case(form, (struct registers){sign | above, UINT64_MAX}, divisors[i]);
        try_case(form, (struct registers){form->bits == 8 ? 0x8000 : 0, sign}, divisors[i]);
        for (int round = 0; round < 4; round++)
            try_case(form, (struct registers){random_word(), random_word()}, divisors[i]);
    }
}

MI_PROGRAM(ignoring_size, MI_ON(0x0C0A, MI_IGNORE), NOTE_ALL)
{
    struct registers got = divlow32((struct registers){5, 7}, 2);
    note_number("quotient", (long)got.ax);
    note_number("remainder", (long)got.dx);

    /* RAX and RDX are also the divisor. */
    got = (struct registers){6, 3};
    __asm__ volatile("div %%edx" : "+a"(got.ax), "+d"(got.dx) : : "cc", "memory");
    note_number("quotient", (long)got.ax);
}

MI_PROGRAM(signalled_size, NOTE_ALL)
{
    volatile int receiver = 5;
    note_condition(mi_signal(0x0C0A));
    note_condition(mi_signal(0x0C0D));
    note_number("receiver", receiver);
}

int main(void)
{
    for (size_t i = 0; i < sizeof forms / sizeof *forms; i++)
        mi_call(try_form, &forms[i]);
    printf("# %zu forms: %d size and %d zero divide\n", sizeof forms / sizeof *forms, sizes,
           zero_divides);
    check(sizes > 1000 && zero_divides > 1000, "MCH-2: the cases hold plenty of both faults");
    check_equal(wrong_ids, 0, "MCH-2: a zero divisor is 0C0B, and a quotient too large 0C0A");
    check_equal(wrong_results, 0, "RTN-8, RTN-9: resume stores nothing, or the truncated quotient");
    check_call(ignoring_size, "quotient=2147483650 remainder=1 quotient=2",
               "MCH-7, RTN-9: IGNORE completes it too");
    check_call(signalled_size, "0C0A handled 0C0D handled receiver=5",
               "RTN-9: a SIGEXCP of those IDs has nothing to complete");
    return checks_done();
}
