/* Flags, selectors and MXCSR values that a program may not have are never loaded. */
#include "modes.h"
#include <threads.h>

#define IOPL 0x3000
#define FORBIDDEN_FLAGS (IOPL | 0x1A0000) /* and VM, VIF and VIP */

static uint64_t flags_seen;
static _Alignas(16) uint32_t saved_fpu[128];

ASSEMBLY(disable_interrupts, "cli");
ASSEMBLY(write_port, "mov $0x3F8, %edx\nout %al, %dx");
ASSEMBLY(fake_clock_interrupt, "int $0x30");
ASSEMBLY(fake_page_fault, "int $14");
ASSEMBLY(fake_nmi, "int $2");
ASSEMBLY(iret_with, "mov %rsp, %rax\npush $0x10\npush %rax\npush $0x3002\npush %rdi\npush $1f\n"
                    "iretq\n1:");
ASSEMBLY(far_return_with, "push %rdi\npush $1f\nlretq\n1:");
/* EIP, CS, EFLAGS with VM, ESP, and five selectors. QEMU 7.2 loads them all; a CPU does not. */
ASSEMBLY(iret_to_8086, "mov $0x1B00000000, %rax\nmov $0x7777777777777777, %rdx\n"
                       "push %rdx\npush %rdx\npush %rdx\npush $0x23002\npush %rax\niretl");
ASSEMBLY(load_ss, "mov %edi, %ss");
ASSEMBLY(load_mxcsr, "mov %edi, -8(%rsp)\nldmxcsr -8(%rsp)");
ASSEMBLY(restore_fpu, "fxrstor (%rdi)");
ASSEMBLY(swap_gs, "swapgs");

static void rei_with_flags(uintptr_t flags)
{
    __asm__ volatile("lea -128(%%rsp), %%rsp\npush %1\npush $1f\n" VAX_REI
                     "1: pushf\npop %0\nlea 128(%%rsp), %%rsp"
                     : "=r"(flags_seen)
                     : "r"(vax_psl() | flags << 32)
                     : "cc", "memory");
}

static void check_flags(void)
{
    check_raises(rei_with_flags, FORBIDDEN_FLAGS, 0, "REI ignores IOPL and VM in the PSL's slot");
    check_equal(flags_seen & (FORBIDDEN_FLAGS | X86_IF), X86_IF, in_mode("and interrupts stay on"));
    check_raises(disable_interrupts, 0, MI_PRIVILEGED_INSTRUCTION, "CLI");
    check_raises(write_port, 0, MI_PRIVILEGED_INSTRUCTION, "OUT");
    check_raises(fake_clock_interrupt, 0, MI_PRIVILEGED_INSTRUCTION, "INT to the clock's vector");
    check_raises(fake_page_fault, 0, MI_PRIVILEGED_INSTRUCTION,
                 "INT to a vector with an error code");
    check_raises(fake_nmi, 0, MI_PRIVILEGED_INSTRUCTION, "INT to the NMI's vector");
}

static unsigned retries;

/* Yielding makes the kernel save this thread's selectors, and load them again. */
MI_PROGRAM(switch_and_retry)
{
    remi_trap0(TRAP_YIELD);
    if (retries++ == 0)
        mi_retry();
    mi_resignal();
}

MI_PROGRAM(enter_8086, MI_ON(MI_ANY, MI_EXTERNAL(switch_and_retry)))
{
    iret_to_8086(0);
}

static void try_8086(uintptr_t unused)
{
    (void)unused;
    retries = 0;
    mi_call(enter_8086);
}

static int keep_yielding(void *unused)
{
    for (;;)
        thrd_yield();
    return unused != NULL;
}

static void check_selectors(void)
{
    check_raises(iret_with, 0x08, MI_RESERVED_OPERAND, "IRET to ring 0");
    check_raises(far_return_with, 0x08, MI_RESERVED_OPERAND, "a far return to ring 0");
    check_raises(load_ss, 0x10, MI_RESERVED_OPERAND, "the kernel's stack segment");
    bool has_faulted = raised_by(try_8086, 0);
    remi_trap0(TRAP_YIELD); /* which gives FS its base back */
    check(has_faulted && retries == 2, in_mode("IRET to virtual 8086 mode, with wild selectors"));
    check_raises(swap_gs, 0, MI_PRIVILEGED_INSTRUCTION, "SWAPGS");
}

static void check_mxcsr(void)
{
    enum {
        MXCSR = 6,
        USUAL = 0x1F80
    };
    raised_by(load_mxcsr, 0xFFFF0000 | USUAL);
    check(caught.id == MI_RESERVED_OPERAND || caught.id == 0, in_mode("LDMXCSR of reserved bits"));
    __builtin_ia32_fxsave(saved_fpu);
    saved_fpu[MXCSR] |= 0xFFFF0000;
    raised_by(restore_fpu, (uintptr_t)saved_fpu);
    check(caught.id == MI_RESERVED_OPERAND || caught.id == 0, in_mode("FXRSTOR of reserved bits"));
    check_raises(disable_interrupts, 0, MI_PRIVILEGED_INSTRUCTION, "exceptions go on after those");
    load_mxcsr(USUAL);
}

MI_PROGRAM(body)
{
    check_flags();
    check_selectors();
    check_mxcsr();
}

int main(void)
{
    thrd_t other;
    thrd_create(&other, keep_yielding, NULL);
    in_each_mode(body);
    return checks_done();
}
