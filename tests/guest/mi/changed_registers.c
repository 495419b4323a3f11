/* A handler reads and changes the registers of an invocation that it may resume.
 * remi-levels: -O0 -O2 */
#include <vax.h>

#include "story.h"

/* What the next handler does. Its own mistakes are noted, and it goes on after them. */
static void (*deed)(void);

MI_PROGRAM(do_deed, NOTE_ALL)
{
    deed();
    mi_resume();
}

#define DO_DEED MI_EXTERNAL(do_deed)

static void mend_divisor(void)
{
    struct mi_registers registers = mi_registers();
    note_number("dividend", (long)registers.general[MI_RAX]);
    note_number("length", (long)(registers.next_pc - registers.pc));
    registers.general[MI_RCX] = 6;
    mi_set_registers(&registers);
    mi_retry();
}

static void divide_42_by_zero(void)
{
    long quotient = 42, divisor = 0, remainder = 0;
    __asm__ volatile("div %1" : "+a"(quotient), "+c"(divisor), "+d"(remainder) : : "cc", "memory");
    note_number("quotient", quotient);
}

MI_PROGRAM(mended_from_outside, MI_ON(MI_ZERO_DIVIDE, DO_DEED))
{
    divide_42_by_zero();
}

MI_PROGRAM(mended_from_inside, MI_ON(MI_ZERO_DIVIDE, MI_INTERNAL(mend_divisor)))
{
    divide_42_by_zero();
}

/* UD2 and one more byte make an instruction that adds that byte to every register but RSP. */
static void emulate(void)
{
    struct mi_registers registers = mi_registers();
    for (int i = MI_RAX; i <= MI_R15; i++)
        registers.general[i] += i == MI_RSP ? 0 : ((const uint8_t *)registers.pc)[2];
    registers.psl = (registers.psl & ~PSL_Z) | PSL_C;
    registers.pc += 3;
    mi_set_registers(&registers);
}

static void emulate_and_retry(void)
{
    emulate();
    mi_retry();
}

/* Gives register n the value n, runs that instruction, and stores them all, and then the flags. */
void run_new_instruction(uint64_t results[17]);
__asm__(".text\nrun_new_instruction:\n"
        ".irp r, rbx, rbp, r12, r13, r14, r15, rdi\npush %\\r\n.endr\n"
        ".set n, 0\n"
        ".irp r, rax, rcx, rdx, rbx, rbp, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15\n"
        "mov $n, %\\r\n.set n, n + 1\n.endr\n"
        "cmp %eax, %eax\nud2\n.byte 100\npushf\n"
        ".irp r, r15, r14, r13, r12, r11, r10, r9, r8, rdi, rsi, rbp, rbp, rbx, rdx, rcx, rax\n"
        "push %\\r\n.endr\n"
        "mov 17 * 8(%rsp), %rdi\n.rept 17\npop (%rdi)\nadd $8, %rdi\n.endr\n"
        ".irp r, rdi, r15, r14, r13, r12, rbp, rbx\npop %\\r\n.endr\nret\n");

MI_PROGRAM(use_new_instruction, MI_ON(MI_PRIVILEGED_INSTRUCTION, DO_DEED))
{
    enum {
        CARRY = 0x01,
        ZERO = 0x40
    };
    uint64_t results[17] = {0};
    run_new_instruction(results);
    for (int i = MI_RAX; i <= MI_R15; i++)
        if (i != MI_RSP && results[i] != 100U + i)
            note_number("wrong", i);
    note((results[16] & (CARRY | ZERO)) == CARRY ? "emulated" : "wrong flags");
}

static void step_twice(void)
{
    static int steps;
    struct mi_registers registers = mi_registers();
    note_id(NULL, mi_exception_id());
    registers.psl = ++steps <= 2 ? registers.psl | PSL_T : registers.psl & ~PSL_T;
    mi_set_registers(&registers);
}

MI_PROGRAM(stepped, MI_ON(MI_ANY, DO_DEED))
{
    mi_signal(0x7001);
}

/* A call through a null pointer cannot be resumed, but it can be made to return. */
static void return_7(void)
{
    struct mi_registers registers = mi_registers();
    registers.pc = *(const uint64_t *)registers.general[MI_RSP];
    registers.general[MI_RSP] += sizeof(uint64_t);
    registers.general[MI_RAX] = 7;
    mi_set_registers(&registers);
}

MI_PROGRAM(call_null, MI_ON(MI_ANY, DO_DEED))
{
    static long (*volatile nothing)(void);
    note_number("result", nothing()); /* NOLINT(clang-analyzer-core.CallAndMessage) */
}

static void go_nowhere(void)
{
    struct mi_registers registers = mi_registers();
    registers.pc = 1UL << 47;
    mi_set_registers(&registers);
}

MI_PROGRAM(sent_nowhere, MI_ON(0x7001, DO_DEED), MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        note_id(NULL, mi_exception_id());
    else
        mi_signal(0x7001);
}

static void try_bad_templates(void)
{
    static const uint32_t inner_bits[] = {1 << 24, 1 << 22, 1 << 16, PSL_IS,
                                          PSL_FPD, PSL_TP,  PSL_CM,  1 << 8};
    struct mi_registers before = mi_registers(), wrong;
    for (size_t i = 0; i <= sizeof inner_bits / sizeof *inner_bits; i++) {
        wrong = before;
        wrong.general[MI_RAX]++;
        if (i == 0)
            wrong.reserved = 1;
        else
            wrong.psl ^= inner_bits[i - 1];
        mi_set_registers(&wrong);
    }
    mi_set_registers(NULL);
    wrong = mi_registers();
    note(memcmp(&wrong, &before, sizeof before) == 0 ? "unchanged" : "changed");
}

/* IOPL and the interrupt flag are among these. */
static void set_forbidden_flags(void)
{
    enum {
        NOT_A_PROGRAMS = 0x001B3228
    };
    struct mi_registers registers = mi_registers();
    registers.x86_flags |= NOT_A_PROGRAMS;
    mi_set_registers(&registers);
    note_number("kept", mi_registers().x86_flags & NOT_A_PROGRAMS);
}

/* Tries to read, and to write back, the registers at each offset from 1 to -4. */
static void try_offsets(void)
{
    for (int offset = 1; offset >= -4; offset--) {
        struct mi_registers registers = mi_registers_at(offset);
        mi_set_registers_at(offset, &registers);
        if (registers.pc)
            note("yes");
    }
}

MI_PROGRAM(faulting, MI_ON(MI_ANY, DO_DEED))
{
    divide_by_zero();
}

MI_PROGRAM(no_handler, NOTE_ALL)
{
    mi_registers();
}

static int offset_to_try;

static void try_one_offset(void)
{
    struct mi_registers own = mi_registers_at(offset_to_try);
    own.psl = vax_psl();
    mi_set_registers_at(offset_to_try, &own);
    note(own.pc ? "seen" : "unseen");
}

static void call_faulting(void *unused)
{
    (void)unused;
    mi_call(faulting);
}

VAX_SERVICE(EXECUTIVE, service)
{
    vax_call_outward((int)frame->code, call_faulting, NULL);
    return 0;
}

MI_PROTECTED_GROUP(vault);

MI_PROGRAM_IN(vault, guarded, MI_ON(0x7001, MI_BRANCH(0)), MI_ON(MI_ANY, DO_DEED))
{
    if (!mi_branch_point(0))
        divide_by_zero();
}

/* It may not resume that one either. */
static void try_and_signal(void)
{
    try_one_offset();
    mi_signal(0x7001, MI_TO_CALLER);
}

static void try_from_an_exit(void)
{
    mi_registers_at(-2);
}

MI_PROGRAM(leaving)
{
    mi_set_exit(faulting);
    mi_signal(0x7001, MI_TO_CALLER);
}

MI_PROGRAM(cancelling, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (!mi_branch_point(0))
        mi_call(leaving);
}

static void check_modes(void)
{
    /* main | service | outward | faulting | do_deed */
    deed = try_one_offset;
    offset_to_try = -3;
    vax_chme(VAX_USER);
    check_story("2C12 2C12 unseen", "RTN-12: an inner mode's registers are out of reach");
    offset_to_try = -4;
    vax_chme(VAX_USER);
    check_story("2C12 2C12 unseen", "RTN-12: so are those of its caller");
    /* main | service | faulting | do_deed */
    offset_to_try = -3;
    vax_chme(VAX_EXECUTIVE);
    check_story("2C12 2C12 unseen", "RTN-12: nor can an inner mode reach an outer one's");
    deed = try_and_signal;
    offset_to_try = -1;
    check_call(guarded, "2C12 2C12 unseen", "RTN-12: a protected group's are its own");
}

int main(void)
{
    deed = mend_divisor;
    check_call(mended_from_outside, "dividend=42 length=3 quotient=7",
               "RTN-12: an external handler mends a divisor in a register, and retries");
    check_call(mended_from_inside, "dividend=42 length=3 quotient=7",
               "RTN-12: so does an internal one");
    deed = emulate;
    check_call(use_new_instruction, "emulated", "RTN-13: a resume goes on exactly at a new PC");
    deed = emulate_and_retry;
    check_call(use_new_instruction, "emulated", "RTN-13: so does a retry");
    deed = step_twice;
    check_call(stepped, "7001 6028 6028", "RTN-13: T can be set, and cleared again");
    deed = return_7;
    check_call(call_null, "result=7", "RTN-13: a new PC lets code that was stuck be resumed");
    deed = go_nowhere;
    check_call(sent_nowhere, "0601", "RTN-13: a PC that cannot exist faults the program");

    deed = try_bad_templates;
    check_call(faulting, "3801 3801 3801 3801 3801 3801 3801 3801 3801 2401 unchanged",
               "RTN-13: no other bit of the PSL can be changed, and a refusal changes nothing");
    deed = set_forbidden_flags;
    check_call(faulting, "kept=0", "RTN-13: nor can x86's privileged flags");
    deed = try_offsets;
    check_call(faulting, "3801 3801 2C01 2C01 yes yes 2C1A 2C1A 2C1A 2C1A",
               "RTN-12: offsets are as for RTNEXCP");
    check_call(no_handler, "2C01", "RTN-12: only a handler may ask");
    deed = try_from_an_exit;
    check_call(cancelling, "1604", "RTN-12: and not of an invocation that is being cancelled");
    check_modes();
    return checks_done();
}
