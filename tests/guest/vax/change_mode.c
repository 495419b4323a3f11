/* CHMx, and the calls that go the other way. remi-options: --privileged */
#include "machine.h"

enum {
    REPORT,
    NEST,
    ADD,
    FAULT,
    RAISED,
    OUTWARD
};

static long change_mode(int target, long code, long argument)
{
    return target == VAX_KERNEL      ? vax_chmk(code, argument)
           : target == VAX_EXECUTIVE ? vax_chme(code, argument)
                                     : vax_chms(code, argument);
}

static void outer(void *argument)
{
    note("%s:%08X", (const char *)argument, psl_without_codes());
    vax_chms(REPORT);
}

static long serve(char vector, struct vax_frame *frame)
{
    const uintptr_t *a = frame->arguments;
    switch (frame->code) {
    case REPORT:
        note("%c:%08X<%08X", vector, psl_without_codes(), frame->psl & ~CONDITION_CODES);
        return 0;
    case NEST:
        for (int target = VAX_KERNEL; target < VAX_USER; target++)
            change_mode(target, REPORT, 0);
        return 0;
    case ADD:
        __asm__ volatile("pcmpeqd %%xmm7, %%xmm7" : : : "xmm7");
        return (long)(a[0] + 10 * a[1] + 100 * a[2] + 1000 * a[3]);
    case FAULT:
        load(a[0]);
        return 0;
    case RAISED:
        vax_set_ipl(17);
        return vax_chms(REPORT);
    case OUTWARD:
        vax_call_outward((int)a[0], outer, "out");
        note("back:%08X", psl_without_codes());
        return 0;
    default:
        return frame->code;
    }
}

VAX_SERVICE(KERNEL, kernel_service)
{
    return serve('K', frame);
}

VAX_SERVICE(EXECUTIVE, executive_service, PASS_ON)
{
    return serve('E', frame);
}

VAX_SERVICE(SUPERVISOR, supervisor_service)
{
    return serve('S', frame);
}

static void check_modes(void)
{
    vax_chmk(REPORT), vax_chme(REPORT), vax_chms(REPORT);
    check_story("K:00C00000<03C00000 E:01C00000<03C00000 S:02C00000<03C00000",
                "VAX-3: each CHMx from user mode");
    vax_chms(NEST);
    check_story("K:00800000<02C00000 E:01800000<02C00000 S:02800000<02C00000",
                "VAX-3: from supervisor mode");
    vax_chme(NEST);
    check_story("K:00400000<01C00000 E:01400000<01C00000 S:01400000<01C00000",
                "VAX-3: from executive mode, where CHMS keeps its vector and the mode");
    vax_chmk(NEST);
    check_story("K:00000000<00C00000 E:00000000<00C00000 S:00000000<00C00000",
                "VAX-3: from kernel mode");
    vax_chmk(RAISED);
    check_story("S:00110000<00D10000", "VAX-3: the IPL stays");
    check_equal(psl_without_codes(), 0x03C00000, "VAX-3: the return restores the caller's PSL");

    vax_set_psl(0x0BC000E0);
    vax_chme(REPORT);
    uint32_t after = psl_without_codes();
    vax_set_psl(0x03C00000);
    check_story("E:01C00000<0BC000E0", "VAX-3: FPD, DV, FU and IV are saved, and cleared");
    check_equal(after, 0x0BC000E0, "VAX-3: and come back");
}

static void check_values(void)
{
    check_equal(vax_chme(ADD, 1, 2, 3, 4), 4321, "VAX-3: four arguments, and a result");
    check_equal(vax_chme(-7), -7, "VAX-3: the code is sign-extended");

    uint64_t value = 0x1234, code = ADD;
    __asm__ volatile("movq %0, %%xmm7\nint %2\nmovq %%xmm7, %0"
                     : "+r"(value), "+D"(code)
                     : "i"(GATE_CHME)
                     : "rax", "xmm7", "memory");
    check_equal(value, 0x1234, "VAX-3: a service leaves nothing of its own in a register");
}

static void call_faulting_service(uintptr_t address)
{
    vax_chme(FAULT, address);
}

static void call_missing_service(uintptr_t code)
{
    vax_chmu((long)code);
}

MI_PROGRAM(ignore_faulting_service, MI_ON(MI_ANY, MI_IGNORE))
{
    check_equal(vax_chme(FAULT, 8), -1, "INV-10: a cancelled service gives -1");
}

static void check_failures(void)
{
    check_equal(attempt(call_missing_service, 0), 0x6010, "VAX-3: a CHMx with no handler faults");
    check_equal(caught.reason, MI_REASON_NO_CHM_HANDLER, "VAX-3: and says so");
    check_equal(attempt(call_faulting_service, 8), 0x2401, "INV-10: a service's fault comes out");
    check(!caught.address && memcmp(caught.pc, "\xCD\x85", 2) == 0,
          "INV-10: at the CHME, and without its address");
    mi_call(ignore_faulting_service);
}

int main(void)
{
    check_modes();
    check_values();
    check_failures();
    vax_chmk(OUTWARD, VAX_USER);
    check_story("out:03C00000 S:02C00000<03C00000 back:00C00000",
                "INV-10: kernel mode calls user mode, which calls inward again");
    vax_chms(OUTWARD, VAX_USER);
    check_story("out:03C00000 S:02C00000<03C00000 back:02C00000",
                "INV-10: the same onto a stack that is in use");
    vax_chme(OUTWARD, VAX_EXECUTIVE);
    check_story("out:01C00000 S:01400000<01C00000 back:01C00000",
                "INV-10: a call outward may stay in its mode");
    return checks_done();
}
