/* Processor registers and stack pointers. remi-options: --privileged --deterministic */
#include "in_mode.h"

enum {
    KSP = 0,
    ESP = 1,
    SSP = 2,
    USP = 3,
    ISP = 4,
    IPL = 18,
    ASTLVL = 19,
    SIRR = 20,
    SISR = 21
};

static void read_register(uintptr_t number)
{
    vax_mfpr((int)number);
}

static void write_zero(uintptr_t number)
{
    vax_mtpr((int)number, 0);
}

static void write_too_much(uintptr_t number)
{
    vax_mtpr((int)number, number == IPL ? 32 : number == ASTLVL ? 5 : 16);
}

static void check_refused(uintptr_t mode)
{
    int refused = 0;
    for (int number = 0; number <= SISR; number++)
        refused +=
            attempt(read_register, number) == 0x6010 && attempt(write_zero, number) == 0x6010;
    check_equal(refused, SISR + 1, named("VAX-10: %s mode may use none", mode_name(mode)));
    check_equal(psl_without_codes(), mode << 24 | 0x00C00000, "VAX-10: but reads its PSL");
}

VAX_HANDLER(drop_to_zero)
{
    check_equal(attempt(write_zero, IPL), 0x6018, "VAX-7: IPL 0 is refused on the interrupt stack");
}

static void check_values(void)
{
    int matched = 0;
    for (uint32_t ipl = 32; ipl--;) {
        vax_mtpr(IPL, ipl);
        matched += vax_mfpr(IPL) == ipl && psl_without_codes() == (0x00C00000 | ipl << 16);
    }
    check_equal(matched, 32, "VAX-10: each of the 32 IPLs can be set, and is in the PSL");
    check_equal(vax_mfpr(ASTLVL), 4, "VAX-10: ASTLVL is 4 with no AST");
    note("%x %x %x %x %x", attempt(write_too_much, IPL), attempt(write_too_much, ASTLVL),
         attempt(write_too_much, SIRR), attempt(read_register, SIRR), attempt(write_zero, 99));
    check_story("6018 6018 6018 6018 6018",
                "VAX-10: a bad value or register is a reserved operand");
    vax_set_vector(SCB_SOFTWARE(1), drop_to_zero, VAX_VECTOR_INTERRUPT_STACK);
    vax_request_interrupt(1);
}

static _Alignas(16) char other_stack[16384];
static uintptr_t found;

static void find_stack(void *unused)
{
    (void)unused;
    found = (uintptr_t)__builtin_frame_address(0);
}

static void read_sp(uintptr_t number)
{
    found = vax_mfpr((int)number);
}

static void check_saved(uintptr_t mode)
{
    uintptr_t sp, result = 0, code = 0, number = mode;
    void (*function)(uintptr_t) = read_sp;
    __asm__ volatile("mov %%rsp, %0\nint %[chmk]"
                     : "=&r"(sp), "+a"(result), "+D"(code), "+S"(function), "+d"(number)
                     : [chmk] "i"(GATE_CHMK)
                     : "cc", "memory");
    check_equal(found, sp, named("REI-6: %s mode's SP is saved as it is left", mode_name(mode)));
}

static void check_loaded(void)
{
    for (int mode = ESP; mode <= USP; mode++) {
        uintptr_t own = vax_mfpr(mode), top = (uintptr_t)other_stack + sizeof other_stack;
        vax_mtpr(mode, top);
        vax_call_outward(mode, find_stack, NULL);
        bool is_back = vax_mfpr(mode) == top;
        vax_mtpr(mode, own);
        check(top - found < 256 && is_back,
              named("REI-6: REI loads %s mode's SP", mode_name(mode)));
    }
    uintptr_t sp, trap = TRAP_MFPR;
    __asm__ volatile("syscall\nmov %%rsp, %1"
                     : "+a"(trap), "=r"(sp)
                     : "D"(KSP)
                     : REMI_TRAP_CLOBBERS);
    check_equal(trap, sp, "VAX-10: KSP is the SP while that stack is in use");
}

static uintptr_t tops[VAX_MODES];
static long interrupts, half_done;

/* Whatever it interrupts, each SP is on its own mode's stack. */
VAX_HANDLER(inspect_stacks)
{
    interrupts += PSL_MODE(frame->psl) != VAX_USER;
    for (int mode = KSP; mode <= USP; mode++)
        half_done += tops[mode] + 4096 - vax_mfpr(mode) > 16384;
}

static void watch_stacks(void)
{
    for (int mode = KSP; mode <= USP; mode++)
        tops[mode] = vax_mfpr(mode);
    vax_set_vector(SCB_CLOCK, inspect_stacks, VAX_VECTOR_INTERRUPT_STACK);
}

MI_PROGRAM(nothing)
{
}

static void go_inward(uintptr_t mode)
{
    if (mode > VAX_KERNEL)
        in_mode((int)mode - 1, go_inward, mode - 1);
}

int main(void)
{
    for (int mode = VAX_EXECUTIVE; mode <= VAX_USER; mode++) {
        in_mode(mode, check_refused, (uintptr_t)mode);
        in_mode(mode, check_saved, (uintptr_t)mode);
    }
    in_kernel(check_values);
    in_kernel(check_loaded);

    in_kernel(watch_stacks);
    for (uint64_t round = 0; round < 1000; round++) {
        vax_set_timer(instructions(500 + 7 * round), 0, nothing, 0);
        go_inward(VAX_USER);
    }
    check(interrupts > 200 && half_done == 0, "REI-6: no interrupt sees a stack switch half done");
    return checks_done();
}
