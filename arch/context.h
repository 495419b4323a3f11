/*
 * A context is a program's registers while the kernel runs. Every entry saves them straight into
 * the current context and every exit loads them from it, so handing control to another invocation
 * is a change of one pointer. Code outside arch/ reaches the registers through these functions.
 */
#ifndef ARCH_CONTEXT_H
#define ARCH_CONTEXT_H

#include <remi/psl.h>
#include <stdbool.h>
#include <stdint.h>

/* Leaf functions keep data this far below the stack pointer. */
#define ARCH_RED_ZONE 128
#define ARCH_STACK_ALIGNMENT 16

enum x86_flag {
    FLAG_CF = 1 << 0,
    FLAG_ALWAYS = 1 << 1,
    FLAG_ZF = 1 << 6,
    FLAG_SF = 1 << 7,
    FLAG_TF = 1 << 8,
    FLAG_IF = 1 << 9,
    FLAG_OF = 1 << 11,
    FLAG_VM = 1 << 17,
    FLAGS_IN_SLOT =
        (PSL_SLOT_PF | PSL_SLOT_AF | PSL_SLOT_DF | PSL_SLOT_NT | PSL_SLOT_AC | PSL_SLOT_ID) >> 32,
    FLAGS_OF_PROGRAM = FLAG_CF | FLAG_ZF | FLAG_SF | FLAG_TF | FLAG_OF | FLAGS_IN_SLOT,
    FLAGS_CLEAN = FLAG_ALWAYS | FLAG_IF,
};

/* Why a context stopped, which decides what retrying and resuming it mean. */
enum arch_stop {
    /* The PC is past a two-byte instruction that asked for the kernel. */
    STOP_TRAP,      /* `syscall`: RCX and R11 are lost, so SYSRET can go back */
    STOP_TRAP_GATE, /* a trap made with `int` */
    STOP_CHECK,     /* a trap that reports a failed check; its result says retry or resume */
    STOP_GATE,      /* REI or CHMx, which have no result */
    STOP_OUTWARD,   /* an REI that has called an outer mode; its frame is popped, so no retry */
    /* The PC is at the next instruction to run. */
    STOP_BETWEEN,    /* an interrupt or a trace fault; or it is ready to go on */
    STOP_BREAKPOINT, /* after `int3` or `into` */
    STOP_LATE,       /* an x87 exception, whose own instruction is long gone */
    /* The PC is at the instruction that faulted. */
    STOP_FAULT,    /* resuming skips it */
    STOP_QUOTIENT, /* resuming stores the truncated quotient */
    STOP_INEXACT,  /* resuming stores the rounded result */
    STOP_STUCK,    /* it cannot be resumed */
};

/* Whether TF is set in order to complete one instruction; see float.c. */
enum x86_completion {
    NOT_COMPLETING,
    COMPLETING,
    COMPLETING_WITH_T,
};

struct arch_context {
    uint64_t rax, rcx, rdx, rbx, rsp, rbp, rsi,
        rdi; /* in the order that instructions number them */
    uint64_t r8, r9, r10, r11, r12, r13, r14, r15;
    uint64_t pc;
    union {
        uint64_t status; /* SYSCALL's flags fill all of this, which clears the rest for free */
        struct {
            uint32_t flags;
            uint8_t stop;       /* enum arch_stop */
            uint8_t length;     /* of the instruction that faulted, or 0 until it is known */
            uint8_t is_32_bit;  /* the PSL's CM */
            uint8_t completing; /* enum x86_completion */
        };
    };
    /* The rest belongs to the layers above. */
    uint32_t psl;   /* without the bits that live in `status`: CM, T, N, Z, V and C */
    uint16_t depth; /* of the invocation that this is the context of */
};

/* A trap's operands from the fourth on; the first three reach its handler as arguments. */
static inline uintptr_t arch_operand(const struct arch_context *context, unsigned number)
{
    const uint64_t *operands[] = {&context->rdi, &context->rsi, &context->rdx, &context->r8,
                                  &context->r9};
    return *operands[number];
}

static inline unsigned arch_trap_number(const struct arch_context *context)
{
    return (unsigned)context->rax;
}

static inline void arch_set_result(struct arch_context *context, uint64_t result)
{
    context->rax = result;
}

static inline void arch_set_results(struct arch_context *context, uint64_t first, uint64_t second)
{
    context->rax = first;
    context->rdx = second;
}

static inline uintptr_t arch_sp(const struct arch_context *context)
{
    return context->rsp;
}

static inline void arch_set_sp(struct arch_context *context, uintptr_t sp)
{
    context->rsp = sp;
}

/* The highest stack pointer that leaves what is live at `sp` alone. */
static inline uintptr_t arch_stack_below(uintptr_t sp)
{
    return (sp - ARCH_RED_ZONE) & -(uintptr_t)ARCH_STACK_ALIGNMENT;
}

static inline bool arch_is_at_call(const struct arch_context *context)
{
    return context->stop < STOP_BETWEEN;
}

/* The address of the instruction that the context is at. */
static inline uintptr_t arch_instruction(const struct arch_context *context)
{
    static const uint8_t back[STOP_STUCK + 1] = {
        [STOP_TRAP] = 2, [STOP_TRAP_GATE] = 2, [STOP_CHECK] = 2,
        [STOP_GATE] = 2, [STOP_OUTWARD] = 2,   [STOP_BREAKPOINT] = 1};
    return context->pc - back[context->stop];
}

/* Starts the library's stub at `pc`, which must be in the image, with clean flags. */
static inline void arch_start(struct arch_context *context, uintptr_t pc, uintptr_t sp,
                              uintptr_t function)
{
    context->pc = pc;
    context->rsp = sp;
    context->rax = function;
    context->status = FLAGS_CLEAN;
}

static inline void arch_set_arguments(struct arch_context *context, uintptr_t a, uintptr_t b,
                                      uintptr_t c, uintptr_t d)
{
    context->rdi = a;
    context->rsi = b;
    context->rdx = c;
    context->r8 = d;
}

/* Goes on at any address at all; the way out checks it. */
static inline void arch_jump(struct arch_context *context, uintptr_t pc)
{
    context->pc = pc;
    context->stop = STOP_BETWEEN;
}

/* Resumes after a trap, or an instruction of known length with T clear; else returns false. */
static inline bool arch_resume_simply(struct arch_context *context)
{
    if (context->stop == STOP_TRAP) {
        arch_set_result(context, 0);
        return true;
    }
    if (context->stop != STOP_FAULT || !context->length || (context->flags & FLAG_TF))
        return false;
    arch_jump(context, context->pc + context->length);
    return true;
}

/* Everything but the depth, which belongs to the place and not to the registers. */
static inline void arch_copy_context(struct arch_context *to, const struct arch_context *from)
{
    uint16_t depth = to->depth;
    *to = *from;
    to->depth = depth;
}

/* A C frame is known by its top, and the return address lies just below that. */
static inline uintptr_t arch_return_address_slot(uintptr_t frame)
{
    return frame - sizeof(uintptr_t);
}

/*
 * For code that does not say where its frame's top is: a stack pointer that it will not reach
 * before it returns. Only a function with a frame pointer moves its stack pointer up as it goes.
 */
static inline uintptr_t arch_guess_frame(const struct arch_context *context, uintptr_t stack_top)
{
    bool may_have_frame_pointer = context->rbp >= context->rsp && context->rbp < stack_top;
    return (may_have_frame_pointer ? context->rbp + sizeof(uintptr_t) : context->rsp) +
           sizeof(uintptr_t);
}

/* What a C call preserves, which is all that a branch point has to remember. */
struct arch_landing {
    uint64_t rbx, rsp, rbp, r12, r13, r14, r15, pc, status;
};

/* With T set, it lands between instructions: a trace fault owed at once could branch for ever. */
static inline struct arch_landing arch_landing_at(const struct arch_context *c, uintptr_t pc)
{
    uint64_t status = c->status;
    if (c->flags & FLAG_TF)
        status = (struct arch_context){.flags = c->flags,
                                       .stop = STOP_BETWEEN,
                                       .is_32_bit = c->is_32_bit}
                     .status;
    return (struct arch_landing){c->rbx, c->rsp, c->rbp, c->r12, c->r13,
                                 c->r14, c->r15, pc,     status};
}

static inline void arch_land(struct arch_context *context, const struct arch_landing *landing)
{
    context->rbx = landing->rbx;
    context->rsp = landing->rsp;
    context->rbp = landing->rbp;
    context->r12 = landing->r12;
    context->r13 = landing->r13;
    context->r14 = landing->r14;
    context->r15 = landing->r15;
    context->pc = landing->pc;
    context->status = landing->status;
}

/* The T bit, as the program knows it. */
static inline bool arch_is_stepping(const struct arch_context *context)
{
    return (context->flags & FLAG_TF) && context->completing != COMPLETING;
}

/* The whole PSL as it is stacked, with x86's other flags in the upper half; and the reverse. */
uint64_t arch_psl_slot(const struct arch_context *context);
void arch_load_psl_slot(struct arch_context *context, uint64_t slot);

/* In DWARF's order. */
void arch_export_registers(const struct arch_context *context, uint64_t registers[16]);

#endif
