/*
 * What the vectors other than a program's faults lead to: gates, interrupts and the kernel's own
 * faults.
 */
#include "arch/x86.h"
#include <remi/traps.h>

/* By trap number: its handler, the entry in entry.S that it takes, and its shortcut. */
__attribute__((used)) arch_trap_handler *x86_trap_handlers[TRAP_LIMIT];
__attribute__((used)) const void *x86_trap_entries[TRAP_LIMIT], *x86_shortcuts[TRAP_LIMIT];

struct access_fixup {
    uintptr_t start, end, failed;
};

extern const struct access_fixup access_fixups[], access_fixups_end[];

static void take_interrupt(unsigned vector)
{
    if (vector == VECTOR_SERIAL)
        arch_serial_poll();
    x86_end_interrupt();
    if (vector == VECTOR_SERIAL || vector == VECTOR_TIMER)
        arch_kernel.interrupt(vector == VECTOR_TIMER ? VAX_IPL_CLOCK : VAX_IPL_DEVICE);
}

static void take_trap_gate(struct arch_context *context)
{
    if (context->is_32_bit) {
        context->rdi = (uint32_t)context->rdi;
        context->rsi = (uint32_t)context->rsi;
        context->rdx = (uint32_t)context->rdx;
    }
    context->rax = (uint32_t)context->rax < TRAP_LIMIT ? (uint32_t)context->rax : 0;
    context->stop = STOP_TRAP_GATE;
    struct fault fault = x86_trap_handlers[context->rax](context->rdi, context->rsi, context->rdx);
    if (fault.id)
        arch_kernel.refusal(fault);
}

/* entry.S has put the program's registers in the current context. */
__attribute__((used)) void x86_dispatch(unsigned vector, uint64_t error, uint16_t code_selector)
{
    struct arch_context *context = this_cpu()->context;
    (void)error;
    /* With VM set, CS is no selector; see loadable in switch.c. */
    context->is_32_bit = code_selector == SELECTOR_CODE_32 && !(context->flags & FLAG_VM);
    if (vector == GATE_REI || (vector >= GATE_CHMK && vector <= GATE_CHMU)) {
        context->stop = STOP_GATE;
        arch_kernel.gate(vector);
    } else if (vector == GATE_TRAP) {
        take_trap_gate(context);
    } else {
        context->stop = STOP_BETWEEN;
        take_interrupt(vector);
    }
}

static bool fix_up_access(struct x86_frame *frame)
{
    for (const struct access_fixup *fixup = access_fixups; fixup < access_fixups_end; fixup++) {
        if (frame->pc >= fixup->start && frame->pc < fixup->end) {
            frame->pc = fixup->failed;
            frame->flags = FLAG_ALWAYS;
            return true;
        }
    }
    return false;
}

/* The kernel is interrupted only while it waits, and faults only on a program's memory or FPU. */
__attribute__((used)) void x86_dispatch_in_kernel(struct arch_context *registers,
                                                  struct x86_frame *frame)
{
    if (frame->vector >= VECTOR_FIRST_INTERRUPT) {
        take_interrupt(frame->vector);
        return;
    }
    if (frame->vector == VECTOR_FPU_UNAVAILABLE) {
        x86_save_unsaved_fpu();
        return;
    }
    if (frame->vector == VECTOR_DEBUG || fix_up_access(frame))
        return;
    registers->pc = frame->pc;
    registers->rsp = frame->sp;
    if (frame->vector != VECTOR_PAGE)
        arch_kernel.crash("the kernel took x86 exception", frame->vector, registers);
    uintptr_t address = X86_READ(cr2);
    bool is_in_guard = (uintptr_t)arch_stack_above(address).start > address;
    arch_kernel.crash(is_in_guard ? "kernel stack not valid: it ran out at"
                                  : "the kernel faulted on address",
                      address, registers);
}
