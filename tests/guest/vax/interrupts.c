/* IPLs, software interrupts and the interrupt stack. remi-options: --privileged --deterministic */
#include "in_mode.h"
#include <threads.h>

static uintptr_t frames[16];

VAX_HANDLER(report)
{
    note("%08X<%08X", psl_without_codes(), frame->psl & ~CONDITION_CODES);
}

VAX_HANDLER(name_level)
{
    note("%d", (int)vax_mfpr(VAX_IPL));
}

/* Level 5 asks for 8 and for 4, and level 8 for 11. */
VAX_HANDLER(nest)
{
    int level = (int)vax_mfpr(VAX_IPL);
    frames[level] = (uintptr_t)frame;
    note("(%08X", psl_without_codes());
    if (level == 5)
        vax_request_interrupt(4);
    if (level == 5 || level == 8)
        vax_request_interrupt(level + 3);
    note("%d)", (int)vax_mfpr(VAX_IPL));
}

static void set_levels(void (*handler)(struct vax_frame *), int flags)
{
    for (int level = 1; level <= 15; level++)
        if (level != VAX_IPL_RESCHEDULE)
            vax_set_vector(0x80 + 4 * level, handler, flags);
}

static void check_order(void)
{
    set_levels(name_level, 0);
    vax_set_ipl(31);
    for (int level = 0; level < 3 * 16; level++)
        vax_request_interrupt(level * 7 % 16);
    check_equal(vax_mfpr(VAX_SISR), 0xFFFE,
                "VAX-8: SISR shows levels 1 to 15, and 0 asks for none");
    for (int ipl = 30; ipl >= 15; ipl--)
        vax_set_ipl(ipl);
    check_story("", "VAX-5: nothing is taken at or below the IPL");
    vax_set_ipl(9);
    check_story("15 14 13 12 11 10", "VAX-5: those above it are taken, highest first");
    check_equal(vax_mfpr(VAX_SISR), 0x03FE, "VAX-8: taking one clears its bit");
    vax_set_ipl(0);
    check_story("9 8 7 6 5 4 2 1", "VAX-8: none is lost, and three requests make one interrupt");

    vax_mtpr(VAX_SISR, 0x0120);
    check_story("8 5", "VAX-8: writing SISR requests too");

    vax_set_ipl(7);
    vax_request_interrupt(7);
    vax_request_interrupt(7);
    vax_set_ipl(0);
    check_story("7", "VAX-8: a second request does not undo the first");
}

static uint64_t interrupted_pc;

VAX_HANDLER(find_pc)
{
    interrupted_pc = frame->pc;
}

static void check_moment(void)
{
    uint64_t next;
    long trap = TRAP_MTPR;
    vax_set_vector(SCB_SOFTWARE(6), find_pc, 0);
    vax_set_ipl(6);
    vax_request_interrupt(6);
    __asm__ volatile("syscall\n1: mov $1b, %1"
                     : "+a"(trap), "=r"(next)
                     : "D"(VAX_IPL), "S"(5)
                     : REMI_TRAP_CLOBBERS);
    check_equal(interrupted_pc, next, "VAX-5: a blocked request fires the moment the IPL drops");

    vax_set_ipl(6);
    vax_request_interrupt(6);
    __asm__ volatile("push $0x00C00000\npush $1f\n" VAX_REI "1: mov $1b, %0"
                     : "=r"(next)
                     :
                     : "cc", "memory");
    check_equal(interrupted_pc, next, "REI-10: and before the first instruction after an REI");
}

static void check_nesting(void)
{
    uintptr_t top = vax_mfpr(VAX_ISP), here = (uintptr_t)__builtin_frame_address(0);
    set_levels(nest, 0);
    vax_set_vector(SCB_SOFTWARE(5), nest, VAX_VECTOR_INTERRUPT_STACK);
    vax_set_vector(SCB_SOFTWARE(11), nest, VAX_VECTOR_INTERRUPT_STACK);
    vax_request_interrupt(5);
    check_story("(04050000 (04080000 (040B0000 11) 8) 5) (00040000 4)",
                "VAX-7: three levels nest on the interrupt stack, and unwind in order");
    check(top > frames[5] && frames[5] > frames[8] && frames[8] > frames[11] &&
              top - frames[11] < 4096,
          "VAX-7: each frame is below the last, even that of a kernel-stack vector");
    check(here - frames[4] < 4096, "VAX-7: off the interrupt stack, that vector uses the kernel's");
    check_equal(vax_mfpr(VAX_ISP), top, "REI-6: the interrupt SP is saved as it is left");
}

static void check_entry(void)
{
    set_levels(report, 0);
    vax_set_psl(0x08C000E0);
    vax_request_interrupt(7);
    uint32_t after = psl_without_codes();
    vax_set_psl(0x00C00000);
    check_story("00070000<08C000E0", "VAX-6: an interrupt has its level, and no other bit");
    check_equal(after, 0x08C000E0, "VAX-6: its REI puts the others back");
}

static void request_for_later(void)
{
    vax_set_ipl(12);
    vax_request_interrupt(12);
}

static void say_outside(void *unused)
{
    (void)unused;
    note("outside");
}

/* The handler is the kernel's AST delivery here, so it has to take ASTLVL back itself. */
VAX_HANDLER(ast_level)
{
    note("ast<%08X", frame->psl & ~CONDITION_CODES);
    vax_mtpr(VAX_ASTLVL, VAX_NO_AST);
}

VAX_HANDLER(stay_on_interrupt_stack)
{
    vax_mtpr(VAX_ASTLVL, VAX_KERNEL);
    vax_set_psl(vax_psl());
    note("%x", (unsigned)vax_mfpr(VAX_SISR));
}

/* It lasts a few microseconds of a quantum, so no clock interrupt adds an REI of its own. */
static void check_ast_request(void)
{
    vax_set_vector(SCB_SOFTWARE(2), ast_level, 0);
    vax_mtpr(VAX_ASTLVL, VAX_SUPERVISOR);
    vax_call_outward(VAX_EXECUTIVE, say_outside, NULL);
    check_story("outside", "REI-9: a mode inside ASTLVL asks for nothing");
    vax_call_outward(VAX_SUPERVISOR, say_outside, NULL);
    check_story("ast<02800000 outside", "REI-9: a mode at ASTLVL asks for IPL 2");

    vax_set_ipl(2);
    vax_mtpr(VAX_ASTLVL, VAX_KERNEL);
    vax_set_ipl(4);
    (void)vax_prober(VAX_KERNEL, story, 1);
    check_equal(vax_mfpr(VAX_SISR), 0, "REI-9: MTPR, MFPR and PROBER make no check");
    vax_set_psl(vax_psl());
    check_equal(vax_mfpr(VAX_SISR), 4, "REI-9: REI makes it at any IPL");
    vax_set_ipl(0);
    take_story();

    vax_set_vector(SCB_SOFTWARE(9), stay_on_interrupt_stack, VAX_VECTOR_INTERRUPT_STACK);
    vax_request_interrupt(9);
    check_story("0 ast<00C00000", "REI-9: but not while IS stays set");
    vax_set_vector(SCB_SOFTWARE(2), NULL, 0);
}

static void spin(uint64_t milliseconds)
{
    for (uint64_t end = remi_ticks() + milliseconds * 1000000; remi_ticks() < end;)
        for (volatile int i = 0; i < 1000; i++)
            continue;
}

static void check_clock(void)
{
    vax_set_vector(SCB_CLOCK, report, VAX_VECTOR_INTERRUPT_STACK);
    vax_set_ipl(24);
    spin(11);
    note("blocked");
    vax_set_ipl(23);
    vax_set_vector(SCB_CLOCK, NULL, 0);
    vax_set_ipl(0);
    check_story("blocked 04180000<00D70000", "VAX-5: the clock waits at IPL 24, and not at 23");
}

static int other_thread(void *unused)
{
    (void)unused;
    note("other");
    return 0;
}

static void hold_processor(void)
{
    vax_set_ipl(3);
    spin(11);
    note("%x", (unsigned)vax_mfpr(VAX_SISR));
    vax_set_ipl(2);
    note("lowered");
}

int main(void)
{
    in_kernel(check_order);
    in_kernel(check_moment);
    in_kernel(check_nesting);
    in_kernel(check_entry);
    in_kernel(request_for_later);
    check_story("000C0000<03C00000", "VAX-6: the previous mode is kernel, even from user mode");
    in_kernel(check_ast_request);
    in_kernel(check_clock);

    thrd_t thread;
    thrd_create(&thread, other_thread, NULL);
    in_kernel(hold_processor);
    thrd_join(thread, NULL);
    check_story("8 other lowered", "VAX-5: rescheduling is the software interrupt at IPL 3");
    return checks_done();
}
