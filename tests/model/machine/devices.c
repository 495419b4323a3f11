/* What the fake machine has only a token of: devices, floating point, stacks and symbols. */
#include "arch/inline.h"
#include "machine.h"
#include <stdio.h>
#include <stdlib.h>

bool machine_shows_console;

/* What the kernel printed last, for when it panics. */
static char console[4096];
static size_t printed;

void arch_serial_put(uint8_t byte)
{
    console[printed++ % sizeof console] = (char)byte;
    if (machine_shows_console)
        fputc(byte, stderr);
}

int arch_serial_get(void)
{
    return -1;
}

void arch_serial_poll(void)
{
}

void arch_power_off(void)
{
    for (size_t at = printed > sizeof console ? printed - sizeof console : 0; at < printed; at++)
        fputc(console[at % sizeof console], stderr);
    fputs("the kernel halted the fake machine\n", stderr);
    abort();
}

uint64_t arch_calendar_seconds(void)
{
    return 0;
}

uint32_t arch_pause_timer(void)
{
    return 0;
}

void arch_continue_timer(uint32_t paused)
{
    (void)paused;
}

/* The two touch every byte, so that ASan sees where the state is kept. */
static struct arch_fpu floating_point;

void arch_save_fpu(struct arch_fpu *fpu)
{
    *fpu = floating_point;
}

void arch_load_fpu(const struct arch_fpu *fpu)
{
    floating_point = *fpu;
}

void arch_tidy_fpu(void)
{
}

void arch_reset_fpu(void)
{
}

void arch_initialize_thread(struct arch_thread *thread)
{
    *thread = (struct arch_thread){0};
}

void arch_save_thread(struct arch_thread *thread)
{
    arch_save_fpu(&thread->fpu);
}

void arch_load_thread(const struct arch_thread *thread)
{
    memset(this_cpu()->reach, 0, sizeof this_cpu()->reach);
    arch_load_fpu(&thread->fpu);
}

void arch_set_local_storage(struct arch_thread *running, uintptr_t address)
{
    running->local_storage = address;
}

/* No code runs on it, so it needs no memory. */
struct arch_range arch_interrupt_stack(void)
{
    return (struct arch_range){(char *)ARCH_KERNEL_HALF, (char *)ARCH_KERNEL_HALF};
}

void arch_call_on_stack(void (*function)(void), uintptr_t sp)
{
    (void)sp;
    function();
}

struct arch_symbol arch_find_symbol(uintptr_t address)
{
    return (struct arch_symbol){NULL, address};
}

bool arch_is_return_address(uintptr_t address)
{
    (void)address;
    return false;
}

struct arch_range arch_stack_above(uintptr_t sp)
{
    (void)sp;
    return (struct arch_range){NULL, NULL};
}

void arch_capture_context(struct arch_context *context)
{
    (void)context;
}

/* No instruction has a result to complete. */
void x86_complete_instruction(struct arch_context *context)
{
    if (context->stop == STOP_QUOTIENT || context->stop == STOP_INEXACT)
        abort();
    if (context->stop == STOP_BREAKPOINT) {
        context->length = 0;
        x86_skip_instruction(context);
    }
}
