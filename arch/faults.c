/*
 * Finds out why the processor stopped a program, and tells the kernel. Start at x86_fault, at the
 * end. The instruction is decoded here, once: x86 has fewer vectors than there are causes, so it
 * often has to tell them apart, and to resume is to skip it, which takes its length.
 */
#include "arch/inline.h"
#include "arch/x86.h"

enum {
    ERROR_IS_WRITE = 0x02,
    ERROR_IS_RING_3 = 0x04,
    ERROR_IS_FETCH = 0x10,
    ERROR_NAMES_GATE = 0x02,
    SSE_ALIGNMENT = 16
};

/*
 * Decodes the instruction at the PC, unless it is 32-bit code or the 16 bytes there cannot be read.
 */
static bool fetch_quickly(const struct arch_context *context, struct x86_instruction *instruction)
{
    uint8_t bytes[X86_DECODE_ROOM];
    return !context->is_32_bit &&
           arch_try_read_words(PSL_MODE(context->psl), bytes, context->pc, 2) &&
           x86_decode(bytes, X86_INSTRUCTION_MAX, false, instruction);
}

APART struct x86_instruction x86_fetch(const struct arch_context *context)
{
    struct x86_instruction instruction;
    if (fetch_quickly(context, &instruction))
        return instruction;
    uint8_t bytes[X86_DECODE_ROOM] = {0};
    size_t size = X86_INSTRUCTION_MAX;
    while (size && !arch_kernel.read_program(PSL_MODE(context->psl), bytes, context->pc, size))
        size--;
    return x86_decode(bytes, size, context->is_32_bit, &instruction) ? instruction
                                                                     : (struct x86_instruction){0};
}

static void stop_at_fault(struct arch_context *context, unsigned length)
{
    context->length = (uint8_t)length;
    context->stop = STOP_FAULT;
}

/*
 * A division's dividend is twice as wide as its quotient. If its upper half only extends the lower,
 * and that is not the lowest number, then no divisor can make the quotient overflow.
 */
static bool may_overflow(const struct arch_context *context, const struct x86_instruction *division)
{
    unsigned bits = X86_OPERAND_BITS(*division);
    if (unlikely(bits < 32))
        return true; /* compilers seldom divide so narrowly, and the divisor will tell */
    int64_t low = bits == 32 ? (int32_t)context->rax : (int64_t)context->rax;
    int64_t high = bits == 32 ? (int32_t)context->rdx : (int64_t)context->rdx;
    if (low < 0 && X86_IS_SIGNED_DIVISION(*division))
        return high != -1 || low == (bits == 32 ? INT32_MIN : INT64_MIN);
    return high != 0;
}

/*
 * One vector is for a zero divisor, for a quotient that does not fit, and for AAM 0, which has no
 * ModRM.
 */
static enum arch_cause classify_divide(struct arch_context *context,
                                       const struct x86_instruction *division)
{
    if (!division->has_modrm ||
        x86_operand_value(context, division, X86_OPERAND_BITS(*division)) == 0)
        return ARCH_ZERO_DIVISOR;
    context->stop = STOP_QUOTIENT;
    return ARCH_INTEGER_OVERFLOW;
}

/* The layers above find out what is wrong with the address, if anything is. */
static enum arch_cause classify_page_fault(uint64_t error)
{
    return error & ERROR_IS_WRITE ? ARCH_CANNOT_WRITE : ARCH_CANNOT_READ;
}

static bool is_canonical(uintptr_t address)
{
    return (uintptr_t)((intptr_t)(address << 16) >> 16) == address;
}

static bool is_privileged(const struct x86_instruction *instruction)
{
    if (instruction->map == X86_MAP_PLAIN) {
        switch (instruction->opcode) {
        case 0x6C ... 0x6F: /* INS, OUTS */
        case 0xE4 ... 0xE7: /* IN, OUT */
        case 0xEC ... 0xEF:
        case 0xF4: /* HLT */
        case 0xFA: /* CLI */
        case 0xFB: /* STI */
            return true;
        default:
            return false;
        }
    }
    switch (instruction->opcode) {
    case 0x00 ... 0x09: /* descriptor tables, SYSRET, caches */
    case 0x20 ... 0x23: /* control and debug registers */
    case 0x30 ... 0x35: /* MSRs, SYSENTER, SYSEXIT */
        return instruction->map == X86_MAP_0F;
    default:
        return false;
    }
}

static bool loads_mxcsr(const struct x86_instruction *instruction)
{
    return instruction->map == X86_MAP_0F && instruction->opcode == 0xAE &&
           (instruction->modrm >> 3 & 7) == 2;
}

/* One vector stands for a dozen causes and names none, so the instruction has to tell. */
static enum arch_cause classify_protection(const struct arch_context *context,
                                           const struct x86_instruction *instruction,
                                           uint64_t error, uintptr_t *address)
{
    if (!is_canonical(context->pc)) {
        *address = context->pc;
        return ARCH_CANNOT_EXECUTE;
    }
    if ((error & ERROR_NAMES_GATE) || !instruction->length || is_privileged(instruction))
        return ARCH_BAD_INSTRUCTION;
    if (error)
        return ARCH_BAD_OPERAND; /* a bad selector */
    if (!x86_has_memory_operand(instruction))
        return ARCH_UNKNOWN_ADDRESS; /* that of a jump, a push or a MOVS */

    uintptr_t operand = x86_operand_address(context, instruction);
    if (is_canonical(operand) && instruction->map == X86_MAP_PLAIN)
        return ARCH_UNKNOWN_ADDRESS;
    if (is_canonical(operand) && (operand % SSE_ALIGNMENT == 0 || loads_mxcsr(instruction)))
        return ARCH_BAD_OPERAND;
    *address = operand;
    return is_canonical(operand) ? ARCH_MISALIGNED : ARCH_CANNOT_EXIST;
}

/*
 * Leaves the context with the stop that fits. `address` comes as a page fault's, and otherwise as
 * 0.
 */
static enum arch_cause classify(struct arch_context *context, unsigned vector, uint64_t error,
                                uintptr_t *address)
{
    if (vector == VECTOR_PAGE && (error & ERROR_IS_FETCH)) {
        context->stop = STOP_STUCK;
        return ARCH_CANNOT_EXECUTE;
    }
    struct x86_instruction instruction = x86_fetch(context);
    stop_at_fault(context, instruction.length);
    if (!instruction.length)
        context->stop = STOP_STUCK; /* it cannot be skipped (RTN-10) */
    switch (vector) {
    case VECTOR_DIVIDE:
        return classify_divide(context, &instruction);
    case VECTOR_PAGE:
        if ((error & ERROR_IS_RING_3) || PSL_MODE(context->psl) == VAX_KERNEL)
            return classify_page_fault(error);
        /* QEMU 7.2 pops a far return as ring 0, so SMAP refuses it however often it is retried. */
        *address = 0;
        return ARCH_BAD_OPERAND;
    case VECTOR_BREAKPOINT:
    case VECTOR_OVERFLOW:
        context->stop = STOP_BREAKPOINT;
        return vector == VECTOR_BREAKPOINT ? ARCH_BREAKPOINT : ARCH_INTEGER_OVERFLOW;
    case VECTOR_BOUND:
        return ARCH_OUT_OF_BOUNDS;
    case VECTOR_X87:
        context->stop = STOP_LATE;
        return x86_classify_x87();
    case VECTOR_SSE: {
        enum arch_cause cause = x86_classify_sse();
        if (cause == ARCH_FLOAT_INEXACT)
            context->stop = STOP_INEXACT;
        return cause;
    }
    case VECTOR_ALIGNMENT:
        if (x86_has_memory_operand(&instruction))
            *address = x86_operand_address(context, &instruction);
        return ARCH_MISALIGNED;
    case VECTOR_NOT_PRESENT:
        return ARCH_INNER_32_BIT;
    case VECTOR_STACK_SEGMENT:
    case VECTOR_PROTECTION:
        return classify_protection(context, &instruction, error, address);
    default:
        return ARCH_BAD_INSTRUCTION;
    }
}

/* x86 traps after each round of a repeated string instruction, which to T is one instruction. */
static bool is_between_rounds(const struct arch_context *context)
{
    if (context->pc != this_cpu()->step_start)
        return false;
    struct x86_instruction next = x86_fetch(context);
    return next.map == X86_MAP_PLAIN && next.opcode >= 0xA4 &&
           next.opcode <= 0xAF; /* MOVS to SCAS */
}

/* The trace fault itself is raised on the way out, after any interrupts. */
static void take_single_step(struct arch_context *context)
{
    if (!is_between_rounds(context))
        context->psl |= PSL_TP;
    arch_request_attention();
}

/* Any fault at all. Three of the vectors are the kernel's own business, and no exception. */
static APART void take_fault(struct arch_context *context, unsigned vector, uint64_t error,
                             uintptr_t address)
{
    context->stop = STOP_BETWEEN;
    if (context->flags & FLAG_VM) /* CS is then no selector; see loadable in switch.c */
        context->is_32_bit = false;
    if (context->completing) {
        x86_finish_completion(context);
        if (vector == VECTOR_DEBUG && !(context->flags & FLAG_TF))
            return;
    }
    if (vector == VECTOR_FPU_UNAVAILABLE) {
        x86_save_unsaved_fpu();
    } else if (vector == VECTOR_DEBUG) {
        take_single_step(context);
    } else if (vector == VECTOR_DOUBLE_FAULT || vector == VECTOR_MACHINE_CHECK) {
        arch_kernel.crash("machine check", 0, context);
    } else {
        enum arch_cause cause = classify(context, vector, error, &address);
        arch_kernel.exception(cause, address);
    }
}

/*
 * entry.S has put the program's registers in the current context. Most faults are a division by
 * zero or a bad address, and these guards find those without the rest of what take_fault considers.
 */
HOT __attribute__((used)) void x86_fault(unsigned vector, uint64_t error, uint16_t code_selector)
{
    struct arch_context *context = this_cpu()->context;
    struct x86_instruction instruction;
    context->is_32_bit = code_selector == SELECTOR_CODE_32;
    if (vector == VECTOR_DIVIDE) {
        if (unlikely(!fetch_quickly(context, &instruction) || may_overflow(context, &instruction)))
            return take_fault(context, VECTOR_DIVIDE, 0, 0);
        stop_at_fault(context, instruction.length);
        return arch_kernel.exception(ARCH_ZERO_DIVISOR, 0);
    }
    if (vector != VECTOR_PAGE)
        return take_fault(context, vector, error, 0);

    uintptr_t address = X86_READ(cr2); /* now, since a fetch that fails changes it */
    bool is_programs_access = (error & (ERROR_IS_RING_3 | ERROR_IS_FETCH)) == ERROR_IS_RING_3;
    if (unlikely(!is_programs_access || context->completing ||
                 !fetch_quickly(context, &instruction)))
        return take_fault(context, VECTOR_PAGE, error, address);
    stop_at_fault(context, instruction.length);
    return arch_kernel.exception(classify_page_fault(error), address);
}
