/*
 * From an exception to a signal's handler. When no description or PDEH takes an exception, and its
 * signal has a handler, the kernel invokes __remi_take_fault as an external handler. That calls the
 * C function, and retries if it returns. longjmp needs nothing more: it cancels the invocation.
 */
#include <mi.h>
#include <string.h>

#include "signals/signals.h"

#define COUNT_OF(array) (sizeof(array) / sizeof(array)[0])

_Static_assert(REMI_SIGILL == SIGILL && REMI_SIGTRAP == SIGTRAP && REMI_SIGFPE == SIGFPE &&
                   REMI_SIGSEGV == SIGSEGV,
               "the kernel has newlib's numbers");

static int code_for(unsigned id, int number)
{
    switch (id) {
    case MI_ZERO_DIVIDE:
        return FPE_INTDIV;
    case MI_SIZE:
        return FPE_INTOVF;
    case MI_FLOAT_ZERO_DIVIDE:
        return FPE_FLTDIV;
    case MI_FLOAT_OVERFLOW:
        return FPE_FLTOVF;
    case MI_FLOAT_UNDERFLOW:
        return FPE_FLTUND;
    case MI_FLOAT_INEXACT:
        return FPE_FLTRES;
    case MI_PRIVILEGED_INSTRUCTION:
        return ILL_ILLOPC;
    case MI_RESERVED_OPERAND:
        return ILL_ILLOPN;
    case MI_TRACE:
        return TRAP_TRACE;
    case MI_BREAKPOINT:
        return TRAP_BRKPT;
    case MI_PROTECTION:
    case MI_LITERAL_CHANGED:
        return SEGV_ACCERR;
    default:
        return number == SIGFPE ? FPE_FLTINV : SEGV_MAPERR;
    }
}

static const uint8_t places[] = {
    [MI_RAX] = REG_RAX, [MI_RCX] = REG_RCX, [MI_RDX] = REG_RDX, [MI_RBX] = REG_RBX,
    [MI_RSP] = REG_RSP, [MI_RBP] = REG_RBP, [MI_RSI] = REG_RSI, [MI_RDI] = REG_RDI,
    [MI_R8] = REG_R8,   [MI_R9] = REG_R9,   [MI_R10] = REG_R10, [MI_R11] = REG_R11,
    [MI_R12] = REG_R12, [MI_R13] = REG_R13, [MI_R14] = REG_R14, [MI_R15] = REG_R15,
};

/* The bits of RFLAGS that are in the PSL proper. */
static const struct {
    uint32_t psl, x86;
} flags[] = {{PSL_C, 0x001}, {PSL_Z, 0x040}, {PSL_N, 0x080}, {PSL_T, 0x100}, {PSL_V, 0x800}};

static mcontext_t to_context(const struct mi_registers *registers)
{
    mcontext_t context = {
        .gregs = {[REG_RIP] = (greg_t)registers->pc, [REG_EFL] = registers->x86_flags}};
    for (size_t i = 0; i < COUNT_OF(places); i++)
        context.gregs[places[i]] = (greg_t)registers->general[i];
    for (size_t i = 0; i < COUNT_OF(flags); i++)
        context.gregs[REG_EFL] |= registers->psl & flags[i].psl ? flags[i].x86 : 0;
    return context;
}

static void store_context(const mcontext_t *context)
{
    struct mi_registers registers = mi_registers();
    for (size_t i = 0; i < COUNT_OF(places); i++)
        registers.general[i] = (uint64_t)context->gregs[places[i]];
    registers.pc = (uint64_t)context->gregs[REG_RIP];
    registers.x86_flags = (uint32_t)context->gregs[REG_EFL];
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        registers.psl &= ~flags[i].psl;
        registers.psl |= registers.x86_flags & flags[i].x86 ? flags[i].psl : 0;
    }
    mi_set_registers(&registers);
}

/*
 * To resignal is to leave the exception unhandled. Going on after a breakpoint is done by the PC,
 * and not by resuming, so that a handler can set the PC back to it, as a debugger does.
 */
void __remi_take_fault(int number, enum remi_going_on going_on)
{
    struct mi_exception exception = mi_exception();
    siginfo_t information = {
        .si_signo = number,
        .si_code = code_for(exception.id, number),
        .si_addr = number == SIGSEGV ? exception.address : (void *)exception.pc,
    };
    ucontext_t context = {0};
    if (going_on != REMI_CANNOT_GO_ON) {
        struct mi_registers registers = mi_registers();
        if (exception.id == MI_BREAKPOINT && going_on == REMI_GO_ON_BY_RETRY) {
            registers.pc = registers.next_pc;
            mi_set_registers(&registers);
        }
        context.uc_mcontext = to_context(&registers);
    }
    mcontext_t before = context.uc_mcontext;

    if (is_blocked(number) || !_remi_take_signal(&information, &context, false) ||
        going_on == REMI_CANNOT_GO_ON)
        mi_resignal();
    if (memcmp(&before, &context.uc_mcontext, sizeof before) != 0)
        store_context(&context.uc_mcontext);
    _remi_set_signal_mask(__remi_signals.blocked);
    if (going_on == REMI_GO_ON_BY_RETRY)
        mi_retry();
    mi_resume();
}
MI_DESCRIBE(__remi_take_fault);
