/* Sets the machine up, and connects trap numbers to the entries of entry.S. */
#include "arch/x86.h"
#include <cpuid.h>
#include <remi/traps.h>

extern const char x86_vector_stubs[], x86_syscall[], x86_syscall_32[];
extern const char x86_trap[], x86_query_trap[], x86_return_trap[], x86_call_trap[];

struct access_switch {
    uint8_t *access, *twin;
};

extern const struct access_switch access_switches[], access_switches_end[];

static void write_jump(uint8_t *from, const uint8_t *to)
{
    enum {
        JUMP = 0xE9,
        JUMP_SIZE = 5
    };
    int32_t distance = (int32_t)(to - (from + JUMP_SIZE));
    from[0] = JUMP;
    __builtin_memcpy(from + 1, &distance, sizeof distance);
}

/* Rewrites the kernel's code, so it comes before that is write-protected. See inline.h. */
static void enable_smep_and_smap(void)
{
    enum {
        FEATURE_LEAF = 7,
        HAS_SMEP = 1 << 7,
        HAS_SMAP = 1 << 20
    };
    unsigned features = 0, other;
    __get_cpuid_count(FEATURE_LEAF, 0, &other, &features, &other, &other);
    for (const struct access_switch *at = access_switches;
         (features & HAS_SMAP) && at < access_switches_end; at++)
        write_jump(at->access, at->twin);
    X86_WRITE(cr4, X86_READ(cr4) | (features & HAS_SMEP ? CR4_SMEP : 0) |
                       (features & HAS_SMAP ? CR4_SMAP : 0));
}

static void enable_syscall(void)
{
    x86_write_msr(MSR_STAR,
                  (uint64_t)SELECTOR_CODE_32 << 48 | (uint64_t)SELECTOR_KERNEL_CODE << 32);
    x86_write_msr(MSR_LSTAR, (uint64_t)x86_syscall);
    x86_write_msr(MSR_CSTAR, (uint64_t)x86_syscall_32);
    x86_write_msr(MSR_FMASK, FLAGS_OF_PROGRAM | FLAG_IF);
    x86_write_msr(MSR_SYSENTER_CS, 0); /* SYSENTER then faults */
}

void arch_start_machine(uint64_t loader_information, struct arch_boot *boot)
{
    x86_load_descriptors(x86_vector_stubs);
    x86_read_loader_information(loader_information, boot);
    enable_smep_and_smap();
    x86_start_paging();
    enable_syscall();
    x86_start_apic();
    boot->has_firmware_console = x86_start_serial();
    arch_serial_poll();
    this_cpu()->trap_stack = (uintptr_t)x86_stack(STACK_TRAP).end;
}

void arch_set_trap(unsigned number, arch_trap_handler *handler)
{
    x86_trap_entries[number] = x86_trap;
    x86_trap_handlers[number] = handler;
}

static void set_shortcut(unsigned number, const void *entry, const void *shortcut)
{
    x86_trap_entries[number] = entry;
    x86_shortcuts[number] = shortcut;
}

void arch_set_query_shortcut(unsigned number, arch_query_shortcut *shortcut)
{
    set_shortcut(number, x86_query_trap, shortcut);
}

void arch_set_return_shortcut(unsigned number, arch_return_shortcut *shortcut)
{
    set_shortcut(number, x86_return_trap, shortcut);
}

void arch_set_call_shortcut(unsigned number, arch_call_shortcut *shortcut)
{
    set_shortcut(number, x86_call_trap, shortcut);
}
