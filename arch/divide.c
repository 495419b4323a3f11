/*
 * x86 has one fault for a zero divisor and for a quotient that does not fit. MI has two, and
 * resuming after the second stores the truncated quotient. Both call for reading the divisor.
 */
#include "arch/inline.h"
#include "arch/private.h"
#include <remi/exceptions.h>

enum {
    OPCODE_DIVIDE_BYTE = 0xF6,
    OPCODE_DIVIDE = 0xF7,
    MODRM_SIGNED = 0x08,
    MODRM_IS_REGISTER = 0xC0,
    REX = 0x40
};

struct division {
    uint64_t divisor; /* 0 also when it cannot be read */
    unsigned bits;
    bool is_signed;
};

static uint64_t low_bits(uint64_t value, unsigned bits)
{
    return value & (UINT64_MAX >> (64 - bits));
}

static uint64_t read_divisor(const struct arch_context *context,
                             const struct x86_instruction *instruction, unsigned bits)
{
    uint64_t value = 0;
    unsigned number = (instruction->modrm & 7) | (instruction->rex & X86_REX_B ? 8 : 0);
    if (x86_has_memory_operand(instruction))
        arch_kernel.read_program(PSL_MODE(context->psl), &value,
                                 x86_operand_address(context, instruction), bits / 8);
    else if (bits == 8 && !instruction->rex && number >= 4)
        value = x86_register(context, number - 4) >> 8; /* AH to BH */
    else
        value = x86_register(context, number);
    return low_bits(value, bits);
}

/* The only other instruction with this fault is AAM 0. */
static struct division decode_division(struct arch_context *context)
{
    struct x86_instruction instruction;
    if (!x86_fetch(context, &instruction) || (instruction.opcode | 1) != OPCODE_DIVIDE)
        return (struct division){0};
    context->length = instruction.length;
    unsigned bits = instruction.opcode == OPCODE_DIVIDE_BYTE ? 8
                    : instruction.rex & X86_REX_W            ? 64
                    : instruction.operand_size               ? 16
                                                             : 32;
    return (struct division){read_divisor(context, &instruction, bits), bits,
                             instruction.modrm & MODRM_SIGNED};
}

/* What compilers emit, dividing by a register that holds 0, is known without the decoder. */
static inline __attribute__((always_inline)) bool is_plain_zero_divide(struct arch_context *context)
{
    uint64_t bytes;
    unsigned high = 0, length = 2;
    if (!arch_try_read_word(PSL_MODE(context->psl), &bytes, context->pc))
        return false;
    if ((uint8_t)bytes != OPCODE_DIVIDE) {
        if ((bytes & 0xFFF0) != (OPCODE_DIVIDE << 8 | REX))
            return false;
        high = bytes & X86_REX_B ? 8 : 0;
        bytes >>= 8;
        length++;
    }
    uint8_t modrm = (uint8_t)(bytes >> 8);
    if (modrm < MODRM_IS_REGISTER || x86_register(context, high | (modrm & 7)))
        return false;
    context->length = (uint8_t)length;
    return true;
}

static __attribute__((cold, noinline)) uint16_t classify_by_decoding(struct arch_context *context)
{
    if (decode_division(context).divisor == 0)
        return MI_ZERO_DIVIDE;
    context->stop = STOP_QUOTIENT;
    return MI_SIZE;
}

inline __attribute__((always_inline)) uint16_t x86_classify_divide(struct arch_context *context)
{
    return is_plain_zero_divide(context) ? MI_ZERO_DIVIDE : classify_by_decoding(context);
}

/* The low half of the quotient. The high half is divided out first, so that this cannot fault. */
static uint64_t divide_wide(unsigned __int128 dividend, uint64_t divisor, uint64_t *remainder)
{
    uint64_t low = (uint64_t)dividend, high = (uint64_t)(dividend >> 64) % divisor;
    __asm__("div %2" : "+a"(low), "+d"(high) : "r"(divisor) : "cc");
    *remainder = high;
    return low;
}

static void store_results(struct arch_context *context, unsigned bits, uint64_t quotient,
                          uint64_t remainder)
{
    quotient = low_bits(quotient, bits);
    remainder = low_bits(remainder, bits);
    uint64_t kept = bits <= 16 ? ~(uint64_t)UINT16_MAX : 0;
    if (bits == 8) {
        context->rax = (context->rax & kept) | remainder << 8 | quotient;
    } else {
        context->rax = (context->rax & kept) | quotient;
        context->rdx = (context->rdx & kept) | remainder;
    }
}

void x86_complete_divide(struct arch_context *context)
{
    struct division division = decode_division(context);
    if (division.divisor == 0)
        return;
    unsigned bits = division.bits;
    uint64_t high = low_bits(bits == 8 ? context->rax >> 8 : context->rdx, bits), remainder;
    unsigned __int128 dividend = (unsigned __int128)high << bits | low_bits(context->rax, bits);

    bool dividend_is_negative = division.is_signed && high >> (bits - 1);
    bool divisor_is_negative = division.is_signed && division.divisor >> (bits - 1);
    if (dividend_is_negative)
        dividend = bits == 64 ? -dividend : low_bits((uint64_t)-dividend, 2 * bits);
    if (divisor_is_negative)
        division.divisor = low_bits(-division.divisor, bits);

    uint64_t quotient = divide_wide(dividend, division.divisor, &remainder);
    store_results(context, bits, dividend_is_negative != divisor_is_negative ? -quotient : quotient,
                  dividend_is_negative ? -remainder : remainder);
}
