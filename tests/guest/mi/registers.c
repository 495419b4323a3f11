/* Whatever a handler does to the registers, a resume or a retry brings every one of them back. */
#include "story.h"

enum {
    RAX,
    RCX,
    RSI = 5,
    RDI,
    R11 = 10,
    REGISTERS = 15,
    FLAGS_KEPT = 0xCD5 /* OF, DF, SF, ZF, AF, PF, CF */
};

struct machine {
    uint64_t registers[REGISTERS], flags, red_zone[16];
    _Alignas(16) uint8_t floating[512];
};

struct machine wanted, found, other;
void run_with_state(void (*instruction)(void));
void fault(void), breakpoint(void), trap_by_syscall(void), trap_by_gate(void);

/*
 * `run_with_state` loads `wanted`, goes through the instruction, and stores `found`. It needs the
 * red zone's top word itself, for the flags.
 */
__asm__(".macro each_register operation, machine\n"
        ".set at, 0\n"
        ".irp r, rax,rcx,rdx,rbx,rbp,rsi,rdi,r8,r9,r10,r11,r12,r13,r14,r15\n"
        "\\operation %\\r, \\machine+at\n"
        ".set at, at+8\n"
        ".endr\n"
        ".endm\n"
        ".macro load register, place\nmov \\place, \\register\n.endm\n"
        ".macro copy_red_zone from, to\nlea \\from, %rsi\nlea \\to, %rdi\nmov $15, %ecx\n"
        "rep movsq\n.endm\n"
        ".lcomm going_to, 8\n.local c_floating\n.comm c_floating, 512, 16\n"
        ".pushsection .text\n"
        "run_with_state:\n"
        ".irp r, rbx,rbp,r12,r13,r14,r15\npush %\\r\n.endr\n"
        "mov %rdi, going_to\nfxsave c_floating\nfxrstor wanted+256\n"
        "pushq wanted+120\ncopy_red_zone wanted+128, -120(%rsp)\npopfq\n"
        "each_register load, wanted\n"
        "jmp *going_to\n"
        "fault: divq zero\njmp 1f\n"
        "breakpoint: int3\njmp 1f\n"
        "trap_by_syscall: syscall\njmp 1f\n"
        "trap_by_gate: int $0x80\n"
        "1: each_register mov, found\n"
        "pushfq\npopq found+120\ncld\n"
        "copy_red_zone -128(%rsp), found+128\n"
        "fxsave found+256\nfxrstor c_floating\n"
        ".irp r, r15,r14,r13,r12,rbp,rbx\npop %\\r\n.endr\n"
        "ret\n"
        ".lcomm zero, 8\n"
        ".popsection");

static _Alignas(16) struct mi_return_target request = {.action = MI_RETURN_BY_OFFSET};
static struct mi_signal_attributes attributes;
static struct mi_exception_header data = {.size = 48, .id = {0x70, 0x01}};
static int entries, unclean_entries;

/* Retries once and then resumes, each time with nothing left as it was. */
static void spoil_and_return(int offset)
{
    bool is_clean = !(__builtin_ia32_readeflags_u64() & 0x400) &&
                    (uintptr_t)__builtin_frame_address(0) % 16 == 0;
    unclean_entries += !is_clean;
    request.offset = offset;
    request.action = (uint8_t)(MI_RETURN_BY_OFFSET | (entries++ ? MI_RETURN_RESUME : 0));
    __asm__ volatile("fxrstor other+256\neach_register load, other\n"
                     "mov %0, %%edi\nmov %1, %%eax\nsyscall\nud2"
                     :
                     : "i"(&request), "i"(TRAP_RTNEXCP)
                     : "memory");
}

MI_PROGRAM(external)
{
    spoil_and_return(-1);
}

static void internal(void)
{
    spoil_and_return(0);
}

static void fill(struct machine *machine, uint8_t seed)
{
    for (size_t i = 0; i < sizeof *machine; i++)
        ((uint8_t *)machine)[i] = (uint8_t)(seed + i * 13 + i / 256);
    memset(machine->floating, 0, 32);
    for (int i = 0; i < 8; i++) /* x87 registers have 10 bytes */
        memset(machine->floating + 32 + 16 * i + 10, 0, 6);
    uint16_t x87[] = {(uint16_t)(0x037F | seed << 10), (uint16_t)(seed << 11), 0xFF};
    uint32_t mxcsr = 0x1F80U | (unsigned)seed << 13 | seed;
    memcpy(machine->floating, x87, sizeof x87);
    memcpy(machine->floating + 24, &mxcsr, sizeof mxcsr);
}

static void note_differences(void (*instruction)(void))
{
    for (int i = 0; i < REGISTERS; i++) {
        bool is_lost = instruction == trap_by_syscall && (i == RCX || i == R11);
        if (!is_lost && found.registers[i] != wanted.registers[i])
            note_number("register", i);
    }
    if ((found.flags ^ wanted.flags) & FLAGS_KEPT)
        note("flags");
    if (memcmp(found.red_zone, wanted.red_zone, sizeof found.red_zone - 8) != 0)
        note("red zone");
    if (memcmp(found.floating, wanted.floating, 5) != 0 ||
        memcmp(found.floating + 24, wanted.floating + 24, 4) != 0 ||
        memcmp(found.floating + 32, wanted.floating + 32, 384) != 0)
        note("floating point");
}

static void try_instruction(void)
{
    void (*instruction)(void) = (void (*)(void))mi_argument(1);
    bool is_trap = instruction == trap_by_syscall || instruction == trap_by_gate;
    attributes.target = mi_invocation(0);
    for (int round = 0; round < 2; round++) {
        fill(&wanted, 1);
        fill(&other, 2);
        wanted.flags = round ? FLAGS_KEPT : 0;
        if (is_trap) {
            wanted.registers[RAX] = TRAP_SIGEXCP;
            wanted.registers[RSI] = (uintptr_t)&data;
            wanted.registers[RDI] = (uintptr_t)&attributes;
        }
        entries = 0;
        run_with_state(instruction);
        if (is_trap)
            wanted.registers[RAX] = (uint64_t)mi_integer_argument(2);
        note_differences(instruction);
        note_number("entries", entries);
    }
}

MI_PROGRAM(with_external, MI_ON(MI_ANY, MI_EXTERNAL(external)))
{
    try_instruction();
}

MI_PROGRAM(with_internal, MI_ON(MI_ANY, MI_INTERNAL(internal)))
{
    try_instruction();
}

MI_PROGRAM(ignoring, MI_ON(MI_ANY, MI_IGNORE))
{
    try_instruction();
}

#define CHECK_EACH_HANDLER(instruction, what)                                                 \
    (check_call(with_external, "entries=2 entries=2", "RTN-7, RTN-8: external, " what,        \
                instruction, MI_HANDLED),                                                     \
     check_call(with_internal, "entries=2 entries=2", "RTN-7, RTN-8: internal, " what,        \
                instruction, MI_HANDLED),                                                     \
     check_call(ignoring, "entries=0 entries=0", "MCH-7, SIG-9: ignored, " what, instruction, \
                MI_IGNORED))

int main(void)
{
    CHECK_EACH_HANDLER(fault, "a fault");
    CHECK_EACH_HANDLER(breakpoint, "a breakpoint, whose PC is already past it");
    CHECK_EACH_HANDLER(trap_by_syscall, "SIGEXCP by syscall");
    CHECK_EACH_HANDLER(trap_by_gate, "SIGEXCP by the gate");
    check_equal(unclean_entries, 0, "SIG-13, SIG-14: handlers start aligned, with DF clear");
    return checks_done();
}
