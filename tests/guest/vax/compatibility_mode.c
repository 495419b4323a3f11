/* CM runs 32-bit code. remi-options: --privileged --deterministic */
#include "in_mode.h"
#include <threads.h>

extern const char count_up[], read_psl[], read_thread[], divide[], the_divide[], fetch[], spin[],
    change_mode[], overflow[], read_selector[], bare_syscall[], far_target[];
static volatile uint32_t ticks __attribute__((used));

/* Each is a function of one argument, by the 32-bit convention. */
/* clang-format off */
__asm__(".pushsection .text\n"
        ".code32\n"
        "count_up:\n" /* in 64-bit code, these bytes are prefixes */
        "    mov 4(%esp), %eax; inc %eax; inc %eax; ret\n"
        "read_psl:\n"
        "    mov $" VAX_TEXT(TRAP_MOVPSL) ", %eax\n"
        "    " VAX_TRAP
        "    ret\n"
        "read_thread:\n"
        "    mov $5, %ecx; mov $" VAX_TEXT(TRAP_THREAD_ID) ", %eax\n"
        "    " VAX_TRAP
        "    add %ecx, %eax; dec %eax; ret\n"
        "divide:\n"
        "    mov $84, %eax; xor %edx, %edx; mov 4(%esp), %ecx\n"
        "the_divide:\n"
        "    divl (%ecx); inc %eax; ret\n"
        "fetch:\n" /* an address is four bytes here, and would be eight in 64-bit code */
        "    mov $7, %eax; mov 0x10, %eax; inc %eax; ret\n"
        "spin:\n"
        "    xor %eax, %eax; xor %edx, %edx; mov 4(%esp), %ecx\n"
        "1:  inc %eax; dec %edx; cmp ticks, %ecx; ja 1b\n"
        "    test %eax, %eax; jz 2f; add %edx, %eax; inc %eax\n"
        "2:  ret\n"
        "change_mode:\n"
        "    mov 4(%esp), %esi; int $" VAX_TEXT(GATE_CHME) "; inc %eax; ret\n"
        "overflow:\n"
        "    mov 4(%esp), %eax; inc %eax; into; dec %eax; ret\n"
        "bare_syscall:\n"
        "    mov $" VAX_TEXT(TRAP_THREAD_ID) ", %eax; syscall; ret\n"
        "read_selector:\n"
        "    mov %cs, %eax; ret\n"
        "far_target:\n"
        "    int3\n"
        ".code64\n"
        ".popsection");
/* clang-format on */

static uint32_t divisor, handler_psl, vector_saw;

MI_PROGRAM(mend_divisor)
{
    caught = mi_exception();
    handler_psl = psl_without_codes();
    divisor = 2;
    mi_retry();
}

MI_PROGRAM(skip)
{
    caught = mi_exception();
    mi_resume();
}

MI_PROGRAM(tick)
{
    handler_psl = psl_without_codes();
    ticks++;
}

static void in_service(void)
{
    handler_psl = psl_without_codes();
}

static void call_32(uintptr_t code)
{
    vax_call_32((const void *)code, 0);
}

static void jump_far(uintptr_t selector)
{
    const uint32_t far_pointer[] = {(uint32_t)(uintptr_t)far_target, (uint32_t)selector};
    __asm__ volatile("ljmpl *%0" : : "m"(far_pointer));
}

VAX_HANDLER(arithmetic_vector)
{
    vector_saw = frame->psl & ~CONDITION_CODES;
    handler_psl = psl_without_codes();
    divisor = 4;
}

static void set_arithmetic_vector(void)
{
    vax_set_vector(SCB_ARITHMETIC, arithmetic_vector, 0);
}

MI_PROGRAM(note_step)
{
    size_t offset = (size_t)((const char *)mi_exception().pc - count_up);
    if (offset < (size_t)(read_psl - count_up))
        note("%zu", offset);
    mi_resume();
}

MI_PROGRAM(step_through, MI_ON(MI_TRACE, MI_EXTERNAL(note_step)))
{
    vax_single_step(true);
    vax_call_32(count_up, 0);
    vax_single_step(false);
    check_story("0 4 5 6", "REI-8: T steps through 32-bit code");
}

/* Each thread starts the next, so that all their stacks are there at once. */
static int call_until_refused(void *count)
{
    if (attempt(call_32, count_up))
        return caught.id;
    int id = 0;
    thrd_t next;
    ++*(int *)count;
    if (thrd_create(&next, call_until_refused, count) == thrd_success)
        thrd_join(next, &id);
    return id;
}

static void check_threads(void)
{
    int count = 0;
    check_equal(call_until_refused(&count), 0x0603, "REI-4: a stack above 4 GiB is refused");
    check_equal(count, 37, "REI-4: the first 37 threads have theirs below");
}

MI_MAIN(MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(mend_divisor)), MI_ON(MI_ANY, MI_EXTERNAL(skip)))
{
    check_equal(vax_call_32(count_up, 40), 42, "REI-4: CM runs 32-bit code");
    check_equal(vax_call_32(read_psl, 0) & ~CONDITION_CODES, 0x83C00000, "REI-4: its PSL has CM");
    check_equal(psl_without_codes(), 0x03C00000, "REI-4: an REI without CM ends it");
    check_equal(vax_call_32(read_thread, 0), remi_trap0(TRAP_THREAD_ID) + 4,
                "REI-4: it traps, and goes on with ECX intact");

    check_equal(vax_call_32(divide, (uintptr_t)&divisor), 43, "REI-4: it faults, and is retried");
    check(caught.pc == the_divide && handler_psl == 0x03C00000, "REI-4: by a 64-bit handler");
    check_equal(vax_call_32(fetch, 0), 8, "REI-4: resuming skips a 32-bit instruction");
    check(caught.id == 0x2401 && caught.address == (void *)0x10, "REI-4: whose fault is exact");
    check(vax_call_32(overflow, INT32_MAX) == INT32_MAX && caught.id == 0x0C0A,
          "REI-4: INTO raises size");
    check_equal(attempt(call_32, bare_syscall), 0x6010, "REI-4: SYSCALL is a reserved instruction");
    check_equal(attempt(call_32, fetch), 0x2401, "REI-4: a branch point is taken in 64-bit code");

    check(vax_call_32(change_mode, (uintptr_t)in_service) == 1 && handler_psl == 0x01C00000,
          "REI-4: its CHME reaches a 64-bit service, and returns to 32-bit code");

    long timer = vax_set_timer(1, instructions(1000), tick, 0);
    uint32_t spun = vax_call_32(spin, 1000);
    vax_cancel_timer(timer);
    check(spun == 1 && handler_psl == 0x03C00000, "REI-4: it resumes after each of 1,000 ASTs");

    mi_call(step_through);

    uint16_t selector = (uint16_t)vax_call_32(read_selector, 0);
    for (int mode = VAX_KERNEL; mode < VAX_USER; mode++)
        check_equal(attempt_in(mode, jump_far, selector), 0x6018,
                    named("REI-4: a far jump from %s mode is a reserved operand", mode_name(mode)));
    check_equal(attempt(jump_far, selector), 0x602C, "REI-4: from user mode it arrives");

    for (int mode = VAX_KERNEL; mode < VAX_USER; mode++)
        check(attempt_in(mode, call_32, (uintptr_t)count_up) == 0x6018 &&
                  caught.reason == REI_CM_OUTSIDE_USER,
              named("REI-3: vax_call_32 is refused in %s mode", mode_name(mode)));
    check_threads();

    divisor = 0;
    in_kernel(set_arithmetic_vector);
    check(vax_call_32(divide, (uintptr_t)&divisor) == 22 && vector_saw == 0x83C00000 &&
              handler_psl == 0x00C00000,
          "REI-4: a vector's handler finds CM in the saved PSL alone, and its REI goes back");
    return checks_done();
}
