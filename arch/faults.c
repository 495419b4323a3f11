/* Turns an x86 exception into a VAX vector and an MI exception ID. */
#include "arch/private.h"
#include <remi/exceptions.h>

enum {
    ERROR_IS_WRITE = 0x02,
    ERROR_IS_RING_3 = 0x04,
    ERROR_IS_FETCH = 0x10,
    ERROR_NAMES_GATE = 0x02,
    SSE_ALIGNMENT = 16
};

static const struct fault privileged = {MI_PRIVILEGED_INSTRUCTION, SCB_PRIVILEGED_INSTRUCTION, 0, 0,
                                        0};
static const struct fault reserved_operand = {MI_RESERVED_OPERAND, SCB_RESERVED_OPERAND, 0, 0, 0};

static struct fault arithmetic(uint16_t id)
{
    return (struct fault){.id = id, .vector = SCB_ARITHMETIC};
}

/* The layers above find out what is wrong with the address, if anything is. */
static struct fault bad_address(uintptr_t address, enum mi_access access)
{
    return (struct fault){MI_SPACE_ADDRESSING, SCB_TRANSLATION, access, 0, address};
}

static struct fault misaligned(uintptr_t address)
{
    return (struct fault){MI_BOUNDARY_ALIGNMENT, SCB_ACCESS_VIOLATION, MI_ACCESS_NONE, 0, address};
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
static struct fault classify_protection(struct arch_context *context, uint64_t error)
{
    struct x86_instruction instruction;
    if (!is_canonical(context->pc)) {
        context->stop = STOP_STUCK;
        return bad_address(context->pc, MI_ACCESS_EXECUTE);
    }
    if ((error & ERROR_NAMES_GATE) || !x86_fetch(context, &instruction) ||
        is_privileged(&instruction))
        return privileged;
    if (error)
        return reserved_operand; /* a bad selector */
    if (x86_has_memory_operand(&instruction)) {
        uintptr_t address = x86_operand_address(context, &instruction);
        if (!is_canonical(address))
            return bad_address(address, MI_ACCESS_NONE);
        if (instruction.map != X86_MAP_PLAIN)
            return address % SSE_ALIGNMENT && !loads_mxcsr(&instruction) ? misaligned(address)
                                                                         : reserved_operand;
    }
    /* What is left used a non-canonical address that it does not name: a jump, a push, a MOVS. */
    return (struct fault){.id = MI_SPACE_ADDRESSING, .vector = SCB_ACCESS_VIOLATION};
}

static struct fault classify_alignment(const struct arch_context *context)
{
    struct x86_instruction instruction;
    bool is_named = x86_fetch(context, &instruction) && x86_has_memory_operand(&instruction);
    return misaligned(is_named ? x86_operand_address(context, &instruction) : 0);
}

static struct fault classify_page_fault(uint64_t error)
{
    return bad_address(X86_READ(cr2), error & ERROR_IS_FETCH   ? MI_ACCESS_EXECUTE
                                      : error & ERROR_IS_WRITE ? MI_ACCESS_WRITE
                                                               : MI_ACCESS_READ);
}

/* The context comes with STOP_FAULT, and leaves with the stop that fits. */
struct fault x86_classify_fault(struct arch_context *context, unsigned vector, uint64_t error)
{
    switch (vector) {
    case VECTOR_DIVIDE:
        return arithmetic(x86_classify_divide(context));
    case VECTOR_PAGE:
        /* QEMU 7.2 pops a far return as ring 0, so SMAP refuses it however often it is retried. */
        if (!(error & ERROR_IS_RING_3) && PSL_MODE(context->psl) != VAX_KERNEL)
            return reserved_operand;
        if (error & ERROR_IS_FETCH)
            context->stop = STOP_STUCK;
        return classify_page_fault(error);
    case VECTOR_BREAKPOINT:
        context->stop = STOP_BREAKPOINT;
        return (struct fault){.id = MI_BREAKPOINT, .vector = SCB_BREAKPOINT};
    case VECTOR_OVERFLOW:
        context->stop = STOP_BREAKPOINT;
        return arithmetic(MI_SIZE);
    case VECTOR_BOUND:
        return arithmetic(MI_RANGE);
    case VECTOR_X87:
        context->stop = STOP_LATE;
        return arithmetic(x86_classify_x87());
    case VECTOR_SSE: {
        uint16_t id = x86_classify_sse();
        if (id == MI_FLOAT_INEXACT)
            context->stop = STOP_INEXACT;
        return arithmetic(id);
    }
    case VECTOR_ALIGNMENT:
        return classify_alignment(context);
    case VECTOR_NOT_PRESENT:
        return (struct fault){MI_RESERVED_OPERAND, SCB_RESERVED_OPERAND, 0, MI_REASON_INNER_32_BIT,
                              0};
    case VECTOR_STACK_SEGMENT:
    case VECTOR_PROTECTION:
        return classify_protection(context, error);
    default:
        return privileged;
    }
}
