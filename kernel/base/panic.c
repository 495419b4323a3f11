/* Reports a panic, with a backtrace of the kernel's own stack, and stops the machine. */
#include "base/host.h"

#define STATUS_PANIC 70

void (*panic_report_thread)(void);

static void print_frame(uintptr_t address)
{
    struct arch_symbol symbol = arch_find_symbol(address);
    console_print("    %s+0x%lx\n", symbol.name ? symbol.name : "?", symbol.offset);
}

static void report_kernel_stack(const struct arch_context *where)
{
    struct arch_range stack = arch_stack_above(arch_sp(where));
    if (host) {
        size_t size = smaller((size_t)(stack.end - stack.start), REPORT_STACK_MAX);
        memcpy(report_stack_buffer(), stack.start, size);
        report_invocation((struct report_invocation){.depth = REPORT_KERNEL_DEPTH}, where, size);
        return;
    }
    print_frame(arch_instruction(where));
    /* A call that never returns may end its function, and the stack may hold `where` itself. */
    for (const uintptr_t *word = (void *)stack.start; (char *)(word + 1) <= stack.end; word++)
        if (arch_is_return_address(*word) && *word != where->pc)
            print_frame(*word - 1);
}

/* A second panic, in the course of reporting the first, goes straight to the end. */
static _Noreturn void stop_machine(const char *message, const struct arch_context *where)
{
    static bool is_panicking;
    if (!is_panicking) {
        is_panicking = true;
        struct arch_context stopped = *where;
        arch_set_stop(&stopped, STOP_BETWEEN);
        report_begin(0, CAUSE_PANIC, message);
        report_kernel_stack(&stopped);
        if (panic_report_thread)
            panic_report_thread();
    }
    host_halt(STATUS_PANIC);
}

void panic(const char *message)
{
    struct arch_context here = {0};
    arch_capture_context(&here);
    stop_machine(message, &here);
}

void panic_at(const char *what, uintptr_t address, const struct arch_context *where)
{
    char message[96];
    format_string(message, sizeof message, "%s 0x%lx", what, address);
    stop_machine(message, where);
}
