/* Entering the kernel in unexpected ways, and with registers that it must not trust. */
#include "modes.h"

#define TEXT(value) #value
#define NUMBER(constant) "$" TEXT(constant)

#define DATA_SELECTOR 0x23

static volatile unsigned traces, breakpoints, faults, ticks;

/* MOV SS holds the trace fault back until the kernel's first instruction. */
#define AFTER_MOV_SS(name, instruction)                                                            \
    ASSEMBLY(name, "mov %edi, %eax\nmov %ss, %edx\npush $0x302\npopf\nmov %edx, %ss\n" instruction \
                   "\npush $0x202\npopf")

AFTER_MOV_SS(shadowed_syscall, "syscall");
AFTER_MOV_SS(shadowed_gate, "int " NUMBER(GATE_TRAP));
AFTER_MOV_SS(shadowed_breakpoint, "int3");
AFTER_MOV_SS(shadowed_fault, "ud2");
AFTER_MOV_SS(shadowed_icebp, ".byte 0xF1");

#define WITH_SP(name, instructions) \
    ASSEMBLY(name, "mov %rsp, %r8\nmov %rdi, %rsp\n" instructions "\nmov %r8, %rsp")

WITH_SP(trap_with_sp, "mov " NUMBER(TRAP_YIELD) ", %eax\nsyscall");
WITH_SP(fault_with_sp, "ud2");
WITH_SP(rei_with_sp, VAX_REI);
WITH_SP(wait_with_sp, "mov ticks, %eax\n1: cmp ticks, %eax\nje 1b");

ASSEMBLY(enter_by_sysenter, "sysenter");
ASSEMBLY(load_gs, "mov %edi, %gs");

/* The upper half of the PC is the argument. */
ASSEMBLY(rei_to_32_bit, "mov $0x83C00000, %eax\npush %rax\nadd $1f, %rdi\npush %rdi\n" VAX_REI
                        ".code32\n1: int3\n.code64");
ASSEMBLY(far_jump_to_32_bit, "mov %edi, -8(%rsp)\nmovw $0x1B, -4(%rsp)\nljmpl *-8(%rsp)");
extern const char syscall_32[], sysenter_32[];
__asm__(".code32\nsyscall_32: syscall\nint3\nsysenter_32: sysenter\nint3\n.code64");

MI_PROGRAM(count)
{
    unsigned id = mi_exception_id();
    traces += id == MI_TRACE;
    breakpoints += id == MI_BREAKPOINT;
    faults += id != MI_TRACE && id != MI_BREAKPOINT;
    mi_resume();
}

MI_PROGRAM(tick)
{
    ticks++;
}

static void check_mov_ss(void)
{
    traces = breakpoints = faults = 0;
    shadowed_syscall(TRAP_THREAD_ID);
    shadowed_gate(TRAP_THREAD_ID);
    check(traces >= 4 && !faults, in_mode("a trap after MOV SS, while stepping"));
    shadowed_breakpoint(0);
    check_equal(breakpoints, 1, in_mode("a trace fault on top of a breakpoint's entry"));
    shadowed_fault(0);
    check_equal(faults, 1, in_mode("a fault after MOV SS, while stepping"));
    traces = 0;
    shadowed_icebp(0); /* a trace fault on hardware, an unknown instruction on QEMU */
    check(traces >= 2, in_mode("ICEBP after MOV SS, while stepping"));
}

static void check_garbage_sp(void)
{
    static const uintptr_t garbage[] = {0,           1,    NON_CANONICAL + 8,
                                        KERNEL_CODE, -8UL, REMI_IMAGE_START};
    long timer = vax_set_timer(1000000, 1000000, tick, 0);
    faults = 0;
    for (size_t i = 0; i < sizeof garbage / sizeof garbage[0]; i++) {
        trap_with_sp(garbage[i]);
        fault_with_sp(garbage[i]);
        rei_with_sp(garbage[i] & ~REMI_IMAGE_START);
        wait_with_sp(garbage[i]);
    }
    vax_cancel_timer(timer);
    check_equal(faults, 12, in_mode("traps, faults, REI and ASTs with a garbage RSP"));
}

static void check_gs(void)
{
    long thread = remi_thread_id();
    faults = 0;
    load_gs(DATA_SELECTOR);
    __asm__ volatile("ud2");
    check(remi_thread_id() == thread && faults == 1, in_mode("a changed GS does not matter"));
    load_gs(0);
}

static void check_other_doors(void)
{
    unsigned id = vax_mode() == VAX_USER ? MI_PRIVILEGED_INSTRUCTION : MI_RESERVED_OPERAND;
    check_raises(enter_by_sysenter, 0, MI_PRIVILEGED_INSTRUCTION, "SYSENTER");
    check_raises(far_jump_to_32_bit, sysenter_32, id, "SYSENTER from 32-bit code");
    check_raises(far_jump_to_32_bit, syscall_32, id, "SYSCALL from 32-bit code");
    if (vax_mode() != VAX_USER)
        return;
    check(caught.pc == syscall_32, in_mode("the fault is at that instruction"));
    check_raises(rei_to_32_bit, 1UL << 40, MI_BREAKPOINT, "32-bit code has a 32-bit PC");
}

MI_PROGRAM(body, MI_ON(MI_ANY, MI_EXTERNAL(count)))
{
    check_mov_ss();
    check_garbage_sp();
    check_gs();
    check_other_doors();
}

int main(void)
{
    in_each_mode(body);
    return checks_done();
}
