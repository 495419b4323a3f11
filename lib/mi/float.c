/*
 * Checked floating point. QEMU's emulator never raises an SSE exception, but every machine sets
 * the MXCSR flags, so each operation runs with all exceptions masked and its flags are read.
 */
#include <mi.h>

enum {
    ALL_EXCEPTIONS = MI_ENABLE_INVALID | MI_ENABLE_ZERO_DIVIDE | MI_ENABLE_OVERFLOW |
                     MI_ENABLE_UNDERFLOW | MI_ENABLE_INEXACT,
    STATUS_BITS = 0x3F, /* in the same order in MXCSR's flags, its masks, and the x87's masks */
    MXCSR_MASK_SHIFT = 7,
};

static unsigned read_mxcsr(void)
{
    unsigned mxcsr;
    __asm__ volatile("stmxcsr %0" : "=m"(mxcsr) : : "memory");
    return mxcsr;
}

static void write_mxcsr(unsigned mxcsr)
{
    __asm__ volatile("ldmxcsr %0" : : "m"(mxcsr) : "memory");
}

static unsigned enabled_in(unsigned mxcsr)
{
    return ~mxcsr >> MXCSR_MASK_SHIFT & ALL_EXCEPTIONS;
}

unsigned mi_enable_float_exceptions(unsigned exceptions)
{
    unsigned mxcsr = read_mxcsr();
    unsigned masks = STATUS_BITS & ~(exceptions & ALL_EXCEPTIONS);
    unsigned others = mxcsr & ~(STATUS_BITS << MXCSR_MASK_SHIFT | STATUS_BITS);
    write_mxcsr(others | masks << MXCSR_MASK_SHIFT | (mxcsr & masks));

    /* An old x87 flag would raise its exception the moment that it is unmasked. */
    uint16_t control;
    __asm__ volatile("fnclex\nfnstcw %0" : "=m"(control));
    control = (uint16_t)((control & ~STATUS_BITS) | masks);
    __asm__ volatile("fldcw %0" : : "m"(control));
    return enabled_in(mxcsr);
}

static unsigned begin_operation(void)
{
    unsigned mxcsr = read_mxcsr();
    write_mxcsr((mxcsr & ~STATUS_BITS) | STATUS_BITS << MXCSR_MASK_SHIFT);
    return mxcsr;
}

static unsigned end_operation(unsigned mxcsr)
{
    unsigned flags = read_mxcsr();
    write_mxcsr(mxcsr);
    if (flags & MI_ENABLE_INVALID)
        return MI_FLOAT_INVALID;
    if (flags & MI_ENABLE_ZERO_DIVIDE)
        return MI_FLOAT_ZERO_DIVIDE;
    if (flags & MI_ENABLE_OVERFLOW)
        return MI_FLOAT_OVERFLOW;
    if (flags & MI_ENABLE_UNDERFLOW)
        return MI_FLOAT_UNDERFLOW;
    return flags & enabled_in(mxcsr) & MI_ENABLE_INEXACT ? MI_FLOAT_INEXACT : 0;
}

/*
 * The operands are volatile so that the operation stays between the two MXCSR accesses. Narrowing
 * them to float is part of it, since that can overflow too.
 */
#define DEFINE_COMPUTE(type)                                                                    \
    unsigned mi_compute_##type##_(__typeof__(type) *result, double a, char operation, double b) \
    {                                                                                           \
        volatile double first = a, second = b;                                                  \
        unsigned mxcsr = begin_operation();                                                     \
        volatile type x = (type)first, y = (type)second;                                        \
        x = operation == '+'   ? x + y                                                          \
            : operation == '-' ? x - y                                                          \
            : operation == '*' ? x * y                                                          \
                               : x / y;                                                         \
        *result = x;                                                                            \
        return end_operation(mxcsr);                                                            \
    }

DEFINE_COMPUTE(float)
DEFINE_COMPUTE(double)

/* It works on the bits, so that no floating-point flag changes and no value is out of reach. */
unsigned mi_whole_part_(__int128 *whole, long double value)
{
    enum {
        SIGN = 0x8000,
        NOT_FINITE = 0x7FFF,
        EXPONENT_OF_UNITS = 0x3FFF + 63 /* with this exponent, the digits are the value */
    };
    union {
        long double value;
        struct {
            uint64_t digits;
            uint16_t sign_and_exponent;
        };
    } bits = {value};
    int exponent = bits.sign_and_exponent & ~SIGN, shift = exponent - EXPONENT_OF_UNITS;
    if (exponent == NOT_FINITE)
        return MI_FLOAT_INVALID;
    if (shift <= 0)
        *whole = shift > -64 ? bits.digits >> -shift : 0;
    else
        *whole = (__int128)1 << 64 | (shift < 64 ? bits.digits << shift : 0);
    if (bits.sign_and_exponent & SIGN)
        *whole = -*whole;
    return 0;
}
