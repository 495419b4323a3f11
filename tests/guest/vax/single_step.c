/* T gives one trace fault for each instruction. remi-options: --privileged --deterministic */
#include "in_mode.h"

enum {
    STEPS_MAX = 64
};

static const void *steps[STEPS_MAX];
static volatile int step_count, ast_count;
static uint32_t service_psl;

static void record(const void *pc)
{
    steps[step_count++ % STEPS_MAX] = pc;
}

MI_PROGRAM(on_trace)
{
    record(mi_exception().pc);
    mi_resume();
}

VAX_HANDLER(trace_vector)
{
    record((const void *)frame->pc);
}

MI_PROGRAM(callee)
{
}

MI_PROGRAM(count_ast)
{
    ast_count++;
}

static void __attribute__((used)) service(void)
{
    service_psl = psl_without_codes();
}

/* `step` runs an instruction, and lists the address after it, where its trace fault must come. */
void walk(uint64_t psl);
extern const void *const expected[], *const expected_end[];
/* clang-format off */
__asm__(".macro step instruction:vararg\n"
        "    \\instruction\n"
        "9:  .pushsection .rodata; .quad 9b; .popsection\n"
        ".endm\n"
        ".pushsection .rodata; .balign 8; expected: .popsection\n"
        ".pushsection .text\n"
        "walk:\n"
        "    mov %rdi, %r8\n"
        "    or $" VAX_TEXT(PSL_T) ", %rdi\n"
        "    push %rdi; push $1f\n"
        "    " VAX_REI /* sets T, and so is not traced itself */
        "1:  step nop\n"
        "    step push %rdi\n"
        "    step push $2f\n"
        "    step int $" VAX_TEXT(GATE_REI) "\n"
        "2:  step mov $service, %esi\n"
        "    step int $" VAX_TEXT(GATE_CHMU) "\n"
        "    step int $" VAX_TEXT(GATE_CHME) "\n"
        "    step int $" VAX_TEXT(GATE_CHMK) "\n"
        "    step mov $" VAX_TEXT(TRAP_MOVPSL) ", %eax\n"
        "    step syscall\n"
        "    step mov $" VAX_TEXT(TRAP_THREAD_ID) ", %eax\n"
        "    step syscall\n"
        "    step mov $" VAX_TEXT(TRAP_YIELD) ", %eax\n"
        "    step int $" VAX_TEXT(GATE_TRAP) "\n"
        "    step mov $" VAX_TEXT(TRAP_CALLX) ", %eax\n"
        "    step mov $callee, %edi\n"
        "    step xor %esi, %esi\n"
        "    step xor %edx, %edx\n"
        "    step syscall\n"
        "    step mov $5, %ecx\n"
        "    step mov $walk, %esi\n"
        "    step rep lodsb\n" /* x86 traps after each of its rounds */
        "    step div %ecx\n" /* these three fault, and are skipped */
        "    step ud2\n"
        "    step int3\n"
        "    step push %r8\n"
        "    step push $3f\n"
        "    step int $" VAX_TEXT(GATE_REI) "\n" /* clears T, but its own TP survives */
        "3:  nop\n"
        "    ret\n"
        ".popsection\n"
        ".pushsection .rodata; expected_end: .popsection");
/* clang-format on */

MI_PROGRAM(walk_traced, MI_ON(MI_TRACE, MI_EXTERNAL(on_trace)), MI_ON(MI_ANY, MI_IGNORE))
{
    step_count = 0;
    walk(psl_without_codes());
}

static bool walks_exactly(void)
{
    mi_call(walk_traced);
    size_t count = (size_t)(expected_end - expected);
    return (size_t)step_count == count && memcmp(steps, expected, count * sizeof *steps) == 0;
}

static void check_walk(uintptr_t name)
{
    service_psl = PSL_T;
    if (!check(walks_exactly(), named("REI-8: one fault an instruction, %s", (const char *)name)))
        for (int i = 0; i < step_count && i < STEPS_MAX; i++)
            printf("# fault %d at walk+%ld\n", i, (const char *)steps[i] - (const char *)walk);
    check(!(service_psl & (PSL_T | PSL_TP)), "REI-8: a CHMx handler is untraced");
}

/* Timers of many lengths put an AST at every point of the walk. */
static void check_walks_under_asts(void)
{
    int exact = 0;
    for (int round = 0; round < 40; round++) {
        long timer = vax_set_timer(1, instructions(1500 + 37 * (uint64_t)round), count_ast, 0);
        exact += walks_exactly();
        vax_cancel_timer(timer);
    }
    check(exact == 40 && ast_count > 400, "REI-8: ASTs and interrupts neither add nor lose one");
}

static void set_trace_vector(void)
{
    vax_set_vector(SCB_TRACE, trace_vector, 0);
}

MI_PROGRAM(pop_pending, MI_ON(MI_TRACE, MI_EXTERNAL(on_trace)))
{
    const void *landing;
    step_count = 0;
    __asm__ volatile("push $0x43C00000\npush $1f\n" VAX_REI "1: mov $1b, %0\nnop"
                     : "=r"(landing)
                     :
                     : "memory", "cc");
    check(step_count == 1 && steps[0] == landing, "REI-8: a popped TP faults once, at once");

    step_count = 0;
    __asm__ volatile("mov $5, %%ecx\npush $0x03C00010\npush $1f\n" VAX_REI "1: loop 1b\n"
                     "push $0x03C00000\npush $2f\n" VAX_REI "2:"
                     :
                     :
                     : "rcx", "memory", "cc");
    check_equal(step_count, 5 + 3,
                "REI-8: an instruction that jumps to itself is traced each time");

    step_count = 0;
    vax_single_step(true);
    uint32_t psl = vax_psl();
    vax_single_step(false);
    int while_on = step_count;
    check((psl & PSL_T) && while_on > 5, "REI-8: vax_single_step sets T");
    check_equal(step_count, while_on, "REI-8: and clears it");
}

int main(void)
{
    for (int mode = VAX_USER; mode >= VAX_KERNEL; mode--)
        in_mode(mode, check_walk, (uintptr_t)mode_name(mode));
    check_walks_under_asts();
    mi_call(pop_pending);

    in_kernel(set_trace_vector);
    check_walk((uintptr_t) "through a program's own vector");
    check_walks_under_asts();
    return checks_done();
}
