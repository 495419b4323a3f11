/* What REI pops, what it refuses, and what it leaves alone. remi-options: --privileged */
#include "in_mode.h"

#define PLAIN_REGISTERS "rax, rcx, rdx, rbx, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15"

static volatile struct {
    uint64_t sp_before, sp_after, flags, pc_slot, psl_slot, registers[15];
} seen __attribute__((used));

/* Does REI to `landing` with this PSL slot. A refusal that is resumed records the frame first. */
void try_rei(uint64_t slot);
extern const char the_rei[], landing[];
/* clang-format off */
__asm__(".pushsection .text\n"
        "try_rei:\n"
        "    push %rbx; push %rbp; push %r12; push %r13; push %r14; push %r15\n"
        "    mov %rsp, seen\n"
        "    lea -128(%rsp), %rsp\n"
        "    push %rdi; push $landing\n"
        "    .set number, 0\n"
        "    .irp register, " PLAIN_REGISTERS "\n"
        "    movabs $0x5500000000000000 + number, %\\register\n"
        "    .set number, number + 1\n"
        "    .endr\n"
        "the_rei:\n"
        "    " VAX_REI
        "    push (%rsp); pop seen + 24\n"
        "    push 8(%rsp); pop seen + 32\n"
        "landing:\n"
        "    mov %rsp, seen + 8\n"
        "    pushf; pop seen + 16\n"
        "    .set number, 0\n"
        "    .irp register, " PLAIN_REGISTERS "\n"
        "    mov %\\register, seen + 40 + 8 * number\n"
        "    .set number, number + 1\n"
        "    .endr\n"
        "    mov seen, %rsp\n"
        "    push $0; popf\n"
        "    pop %r15; pop %r14; pop %r13; pop %r12; pop %rbp; pop %rbx\n"
        "    ret\n"
        ".popsection");
/* clang-format on */

static bool registers_are_intact(void)
{
    for (unsigned i = 0; i < 15; i++)
        if (seen.registers[i] != 0x5500000000000000U + i)
            return false;
    return true;
}

static void check_pops(uintptr_t mode)
{
    try_rei(psl_without_codes());
    check(seen.sp_after == seen.sp_before - 128 && registers_are_intact(),
          named("REI-1: in %s mode it pops two slots and changes no register", mode_name(mode)));
}

static void check_flags(void)
{
    const uint64_t x86_flags = 0x8C1, x86_extras = 0x244414; /* OF SF ZF CF; ID AC NT DF AF PF */
    bool all_agree = true;
    for (unsigned codes = 0; codes < 16; codes++) {
        try_rei(0x03C00000 | codes);
        all_agree &= (seen.flags & x86_flags) == ((codes & 8 ? 0x80 : 0) | (codes & 4 ? 0x40 : 0) |
                                                  (codes & 2 ? 0x800 : 0) | (codes & 1));
    }
    check(all_agree, "REI-7: N, Z, V and C become SF, ZF, OF and CF, in all 16 combinations");

    try_rei(0x7FFFFFFF03C00000);
    check_equal(seen.flags, x86_extras | 0x202, "REI-1: the upper half gives x86's own flags only");
    try_rei(0x8000000003C00000);
    check_equal(seen.sp_after, seen.sp_before, "REI-1: and can pop a red zone");
}

MI_PROGRAM(record_and_resume)
{
    caught = mi_exception();
    mi_resume();
}

MI_PROGRAM(try_and_go_on, MI_ON(MI_RESERVED_OPERAND, MI_EXTERNAL(record_and_resume)))
{
    caught.id = 0;
    try_rei((uint64_t)mi_integer_argument(1));
}

struct refusal {
    uint32_t current, popped;
    enum mi_reason reason;
    const char *name;
};

/* Where one condition implies another, the first of them is reported. */
static const struct refusal refusals[] = {
    {0x03C00000, 0x02C00000, REI_MORE_PRIVILEGED, "REI-2: user to supervisor"},
    {0x02C00000, 0x01C00000, REI_MORE_PRIVILEGED, "REI-2: supervisor to executive"},
    {0x01C00000, 0x00C00000, REI_MORE_PRIVILEGED, "REI-2: executive to kernel"},
    {0x00050000, 0x04050000, REI_ONTO_INTERRUPT_STACK, "REI-2: IS when it is clear"},
    {0x04050000, 0x05450000, REI_IS_OUTSIDE_KERNEL, "REI-2: IS in executive mode"},
    {0x04050000, 0x04000000, REI_IS_AT_IPL_ZERO, "REI-2: IS at IPL 0"},
    {0x00050000, 0x01410000, REI_IPL_OUTSIDE_KERNEL, "REI-2: IPL 1 in executive mode"},
    {0x03C00000, 0x03800000, REI_PREVIOUS_MODE, "REI-2: an inner previous mode"},
    {0x00050000, 0x00060000, REI_RAISES_IPL, "REI-2: a higher IPL"},
    {0x03C00000, 0x03C00100, REI_MUST_BE_ZERO, "REI-2: a must-be-zero bit"},
    {0x03C00000, 0x8BC00000, REI_CM_WITH_FLAGS, "REI-3: CM with FPD"},
    {0x03C00000, 0x83C00080, REI_CM_WITH_FLAGS, "REI-3: CM with DV"},
    {0x03C00000, 0x83C00040, REI_CM_WITH_FLAGS, "REI-3: CM with FU"},
    {0x03C00000, 0x83C00020, REI_CM_WITH_FLAGS, "REI-3: CM with IV"},
    {0x04050000, 0x84050000, REI_CM_WITH_FLAGS, "REI-3: CM with IS"},
    {0x02C00000, 0x82C00000, REI_CM_OUTSIDE_USER, "REI-3: CM in supervisor mode"},
    {0x00050000, 0x80000000, REI_CM_OUTSIDE_USER, "REI-3: CM in kernel mode"},
};

static const struct refusal *refusal;
static uint32_t psl_after;

static void try_refusal(void)
{
    mi_call(try_and_go_on, refusal->popped);
    psl_after = psl_without_codes();
}

VAX_HANDLER(try_in_interrupt)
{
    try_refusal();
}

static void enter_and_try(uintptr_t current)
{
    if (PSL_IPL(current)) {
        vax_set_vector(SCB_SOFTWARE(5), try_in_interrupt,
                       current & PSL_IS ? VAX_VECTOR_INTERRUPT_STACK : 0);
        vax_request_interrupt(5);
    } else {
        try_refusal();
    }
}

static void check_refusals(void)
{
    bool changed_nothing = true;
    for (refusal = refusals; refusal < refusals + sizeof refusals / sizeof *refusals; refusal++) {
        in_mode(PSL_MODE(refusal->current), enter_and_try, refusal->current);
        check(caught.id == 0x6018 && caught.reason == refusal->reason &&
                  psl_after == refusal->current,
              refusal->name);
        changed_nothing &= caught.pc == the_rei && seen.sp_after == seen.sp_before - 128 - 16 &&
                           seen.pc_slot == (uintptr_t)landing && seen.psl_slot == refusal->popped &&
                           registers_are_intact();
    }
    check(changed_nothing, "REI-5: each fault is at the REI, with SP, frame and registers intact");

    uint32_t refused_bits = 0;
    for (uint32_t bit = 1; bit; bit <<= 1) {
        if (bit & (PSL_T | PSL_TP | PSL_CM))
            continue;
        mi_call(try_and_go_on, 0x03C00000 | bit);
        refused_bits |= caught.id && caught.reason == REI_MUST_BE_ZERO ? bit : 0;
    }
    vax_set_psl(0x03C00000);
    check_equal(refused_bits, 0x3020FF00, "REI-2: exactly these bits must be zero");
}

/* The PC's slot can be read, and the PSL's cannot. */
MI_PROGRAM(pop_across_pages, MI_ON(MI_PROTECTION, MI_EXTERNAL(record_and_resume)))
{
    static _Alignas(VAX_PAGE_SIZE) char pages[4][VAX_PAGE_SIZE];
    char *sp = pages[3] - 8;
    const void *pc;
    vax_set_protection(pages[3], VAX_PAGE_SIZE, VAX_SW);
    __asm__ volatile("xchg %0, %%rsp\n1:" VAX_REI "xchg %0, %%rsp\nmov $1b, %1"
                     : "+r"(sp), "=r"(pc)
                     :
                     : "memory");
    check(caught.id == 0x4401 && caught.address == pages[3] && caught.pc == pc &&
              sp == pages[3] - 8,
          "REI-5: a pop that faults leaves SP alone, and the fault is at the REI");
}

static uint32_t destination;

static void rei_to(uintptr_t pc)
{
    __asm__ volatile("push %0\npush %1\n" VAX_REI : : "r"((uint64_t)destination), "r"(pc));
}

/* The PC is 0, so an REI that is wrongly allowed faults before any 32-bit code has run. */
static void check_cm_flags(void)
{
    const uint32_t flags[] = {0, 0x08000000, 0x80, 0x40, 0x20};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++) {
        destination = 0x83C00000 | flags[i];
        note("%04x", attempt(rei_to, 0));
    }
    check_story("2401 6018 6018 6018 6018", "REI-3: CM is allowed, but not with FPD, DV, FU or IV");
}

static void check_bad_pcs(void)
{
    const uintptr_t pcs[] = {0,
                             (uintptr_t)&seen,
                             0x7FFFFFFFF000,
                             0x800000000000,
                             0xDEAD000000000000,
                             0xFFFFFFFFFFFFF000};
    for (int mode = 0; mode < VAX_MODES; mode++) {
        destination = PSL_MAKE(mode, mode, 0);
        for (size_t i = 0; i < sizeof pcs / sizeof *pcs; i++)
            note("%04x", attempt_in(VAX_KERNEL, rei_to, pcs[i]));
        check_story("2401 4401 0601 0601 0601 4401",
                    named("REI-11: bad PCs fault a program in %s mode", mode_name(mode)));
    }
    destination = 0x03C00000;
    check_equal(attempt_in(VAX_EXECUTIVE, rei_to, (uintptr_t)call_in_executive), 0x4401,
                "REI-11: so does the old mode's own code");
}

/* The store is a few bytes before the instruction that it changes. */
static void check_new_code(void)
{
    static _Alignas(VAX_PAGE_SIZE) unsigned char code[VAX_PAGE_SIZE] = {
        0x56,                       /* push %rsi */
        0x52,                       /* push %rdx */
        0x89, 0x7A,     0x01,       /* mov %edi, 1(%rdx) */
        0xCD, GATE_REI,             /* REI */
        0xB8, 0,        0,    0, 0, /* mov $0, %eax */
        0xC3,                       /* ret */
    };
    int (*run)(int, uint64_t, void *) = (int (*)(int, uint64_t, void *))(void *)code;
    int fresh = 0;
    vax_set_protection(code, sizeof code, VAX_UW | VAX_EXECUTE);
    for (int value = 1; value <= 100; value++)
        fresh += run(value, 0x03C00000, code + 7) == value;
    check_equal(fresh, 100, "REI-12: code written before an REI is what runs after it");
}

int main(void)
{
    for (int mode = 0; mode < VAX_MODES; mode++)
        in_mode(mode, check_pops, (uintptr_t)mode);
    check_flags();
    check_cm_flags();
    check_refusals();
    mi_call(pop_across_pages);
    check_bad_pcs();
    check_new_code();

    volatile int largest = INT32_MAX;
    volatile double tiny = 1e-300;
    vax_set_psl(0x0BC000E0);
    bool overflowed = __builtin_add_overflow(largest, 1, &(int){0}) && tiny * tiny == 0;
    check(overflowed && psl_without_codes() == 0x0BC000E0,
          "REI-1: FPD, DV, FU and IV are carried, and trap nothing");
    return checks_done();
}
