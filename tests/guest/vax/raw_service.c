/* A CHMx handler in assembly sees the VAX's own frame. It needs no --privileged. */
#include "machine.h"

static volatile struct {
    uint64_t code, pc, psl, sp;
} seen;

void doubler(void);
/* clang-format off */
__asm__(".pushsection .vax.executive.text, \"ax\"\n"
        "doubler:\n"
        "    mov %rsp, 24(%rsi)\n"
        "    pop %rax\n"
        "    mov %rax, (%rsi)\n"
        "    push (%rsp); pop 8(%rsi)\n"
        "    push 8(%rsp); pop 16(%rsi)\n"
        "    add %rax, %rax\n"
        "    orb $" VAX_TEXT(PSL_Z) ", 8(%rsp)\n"
        "    " VAX_REI
        ".popsection");
/* clang-format on */
VAX_RAW_SERVICE(EXECUTIVE, doubler);

/* It pops all of its frame, and returns by one of its own making. */
void rebuilder(void);
/* clang-format off */
__asm__(".pushsection .vax.supervisor.text, \"ax\"\n"
        "rebuilder:\n"
        "    pop %rax; pop %rax; pop %rdi\n"
        "    push $0x03C00000; push %rax\n"
        "    mov %rsp, %rax\n"
        "    " VAX_REI
        ".popsection");
/* clang-format on */
VAX_RAW_SERVICE(SUPERVISOR, rebuilder);

VAX_SERVICE(USER, same_mode)
{
    frame->psl &= ~PSL_CM;
    return psl_without_codes();
}

int main(void)
{
    uint64_t result, after, red_zone;
    bool is_zero;
    __asm__ volatile("movq $77, -120(%%rsp)\n"
                     "mov $1, %%eax\ncmp $2, %%eax\n" /* N and C */
                     "int %[chme]\n"
                     "1: mov $1b, %1\nmov -120(%%rsp), %2"
                     : "=&a"(result), "=r"(after), "=r"(red_zone), "=@ccz"(is_zero)
                     : "D"(21), "S"(&seen), [chme] "i"(GATE_CHME)
                     : "memory");
    check_equal(seen.code, 21, "VAX-3: the code is on top of the stack");
    check_equal(seen.pc, after, "VAX-3: then the PC after the CHMx");
    check_equal((uint32_t)seen.psl, 0x03C00009, "VAX-3: then the PSL, with its condition codes");
    check_equal(attempt(load, seen.sp), 0x4401, "VAX-3: the stack is the new mode's");
    check_equal(result, 42, "REI-1: a register that the handler set comes back");
    check(is_zero, "REI-7: and so does a condition code that it set in the frame");
    check_equal(red_zone, 77, "VAX-3: the caller's red zone is intact");
    check_equal(vax_chmu(0), 0x03C00000, "VAX-3: CHMU stays in user mode");

    long first_sp = vax_chms(0);
    check(vax_chms(0) == first_sp && mi_invocation_count(rebuilder) == 0,
          "INV-10: a frame that the handler rebuilt in place is still a return");
    check_equal(mi_invocation_count((mi_program)same_mode), 0,
                "INV-10: and so is one whose PSL a handler in C has changed");
    return checks_done();
}
