/*
 * Whatever interrupts a program, it gets back its registers, flags, red zone and floating-point
 * state; and whatever is started for it begins with clean flags and an aligned stack.
 */
#include "modes.h"
#include <threads.h>

#define ARITHMETIC_FLAGS 0x8D5
#define CONTROL_FLAGS (X86_DF | X86_NT | X86_AC | X86_TF)

enum {
    RAX,
    RCX,
    R11,
    REGISTERS = 15
};

struct state {
    uint64_t registers[REGISTERS], flags, red_zone[16];
    struct {
        uint16_t control, status;
        uint8_t tags, other[19];
        uint32_t mxcsr, mxcsr_mask;
        uint8_t stack[8][16], vectors[16][16], unused[96];
    } fpu;
} __attribute__((aligned(16)));

struct state before, after, usual;
uint64_t entry_flags, entry_sp, entries, saved_sp;
const char *volatile next_step;
volatile bool is_spinning, wants_thread;

/* Loads `before`, runs the code with the stack pointer lowered by `skew`, and fills `after`. */
void run_with_state(const char *code, size_t skew);
void spoil_registers(void);
void external_entry(void), internal_entry(void), ast_entry(void);
extern const char by_fault[], by_breakpoint[], by_syscall[], by_gate[], by_chmu[], by_spinning[],
    save_state[];

__asm__(".macro each_register action\n .set at, 0\n"
        ".irp r, rax, rcx, r11, rdx, rbx, rbp, rsi, rdi, r8, r9, r10, r12, r13, r14, r15\n"
        "\\action \\r\n .set at, at + 8\n .endr\n .endm\n"
        ".macro load r\n mov before + at, %\\r\n .endm\n"
        ".macro save r\n mov %\\r, after + at\n .endm\n"
        ".text\nrun_with_state:\n"
        ".irp r, rbx, rbp, r12, r13, r14, r15\n push %\\r\n .endr\n"
        "mov %rsp, saved_sp\n mov %rdi, next_step\n sub %rsi, %rsp\n"
        "fxsave usual + 256\n fxrstor before + 256\n push before + 120\n popf\n"
        ".set at, 0\n .rept 16\n mov before + 128 + at, %rax\n mov %rax, at - 128(%rsp)\n"
        ".set at, at + 8\n .endr\n"
        "each_register load\n jmp *next_step\n"

        "by_fault: ud2\n jmp save_state\n"
        "by_breakpoint: int3\n jmp save_state\n"
        "by_syscall: syscall\n jmp save_state\n"
        "by_gate: int $0x80\n jmp save_state\n"
        "by_chmu: int $0x87\n jmp save_state\n"
        "by_spinning: movq $1f, next_step\n movb $1, is_spinning\n 1: jmp *next_step\n"

        "save_state: each_register save\n"
        ".set at, 0\n .rept 16\n mov at - 128(%rsp), %rax\n mov %rax, after + 128 + at\n"
        ".set at, at + 8\n .endr\n"
        "pushf\n pop after + 120\n push $0x202\n popf\n"
        "fxsave after + 256\n fxrstor usual + 256\n mov saved_sp, %rsp\n"
        ".irp r, r15, r14, r13, r12, rbp, rbx\n pop %\\r\n .endr\n ret\n"

        "spoil_registers:\n"
        ".irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15\n"
        "pcmpeqb %xmm\\n, %xmm\\n\n movups %xmm\\n, -16 * \\n - 16(%rsp)\n .endr\n"
        "fninit\n .rept 8\n fldpi\n .endr\n fninit\n"
        "movl $0x3F80, -8(%rsp)\n ldmxcsr -8(%rsp)\n mov $-1, %rcx\n mov %rcx, %r11\n ret\n"

        ".irp name, external, internal, ast\n \\name\\()_entry:\n"
        "pushf\n pop %rax\n or %rax, entry_flags\n lea 8(%rsp), %rax\n or %rax, entry_sp\n"
        "incq entries\n call spoil_registers\n jmp \\name\\()_body\n .endr");

MI_DESCRIBE(external_entry);
MI_DESCRIBE(ast_entry);

static void end_spin(void)
{
    if (is_spinning)
        next_step = save_state;
    is_spinning = false;
}

static __attribute__((used)) void external_body(void)
{
    mi_resume();
}

static __attribute__((used)) void internal_body(void)
{
    mi_resume();
}

static __attribute__((used)) void ast_body(void)
{
    end_spin();
}

VAX_SERVICE(USER, service)
{
    entry_flags |= __builtin_ia32_readeflags_u64();
    spoil_registers();
    return (long)frame->rax;
}

static int other_thread(void *unused)
{
    (void)unused;
    for (;; thrd_yield()) {
        spoil_registers();
        if (wants_thread)
            end_spin();
    }
    return 0;
}

/* Rounding toward zero in both units, and three values on the x87 stack. */
static void make_state(void)
{
    for (size_t i = 0; i < sizeof before; i++)
        ((uint8_t *)&before)[i] = (uint8_t)(i * 37 + i / 256 + 11);
    before.registers[RAX] = TRAP_YIELD;
    before.fpu.control = 0x0F7F;
    before.fpu.status = 5 << 11;
    before.fpu.tags = 0xE0;
    before.fpu.mxcsr = 0x7F80;
    memset(before.fpu.other, 0, sizeof before.fpu.other);
}

static bool is_fpu_intact(void)
{
    bool is_intact = memcmp(&before.fpu, &after.fpu, 5) == 0 && before.fpu.mxcsr == after.fpu.mxcsr;
    for (int i = 0; i < 3; i++)
        is_intact &= memcmp(before.fpu.stack[i], after.fpu.stack[i], 10) == 0;
    return is_intact &&
           memcmp(before.fpu.vectors, after.fpu.vectors, sizeof after.fpu.vectors) == 0;
}

/* Null if nothing is wrong. */
static const char *what_is_wrong(unsigned lost_registers)
{
    for (unsigned i = 0; i < REGISTERS; i++)
        if (!(lost_registers >> i & 1) && before.registers[i] != after.registers[i])
            return "a general register";
    if (before.flags != after.flags)
        return "the flags";
    if (memcmp(before.red_zone, after.red_zone, sizeof before.red_zone) != 0)
        return "the red zone";
    if (entry_flags & CONTROL_FLAGS)
        return "the handler's flags";
    if (entry_sp % 16)
        return "the handler's stack pointer";
    return is_fpu_intact() ? NULL : "the floating-point state";
}

static void check_across(const char *code, unsigned lost_registers, unsigned handlers,
                         const char *name)
{
    static const uint64_t flags[] = {ARITHMETIC_FLAGS, X86_DF | X86_NT | X86_AC, CONTROL_FLAGS};
    const char *wrong = NULL;
    for (size_t i = 0; i < sizeof flags / sizeof flags[0] && !wrong; i++) {
        before.flags = X86_CLEAN | flags[i];
        entry_flags = entry_sp = entries = 0;
        run_with_state(code, 8 * i);
        wrong = entries < handlers ? "no handler ran" : what_is_wrong(lost_registers);
    }
    check_text(wrong ? wrong : "intact", "intact", in_mode(name));
}

MI_PROGRAM(body, MI_ON(MI_BREAKPOINT, MI_INTERNAL(internal_entry)),
           MI_ON(MI_IDS(MI_TRACE, MI_PRIVILEGED_INSTRUCTION), MI_EXTERNAL(external_entry)))
{
    check_across(by_fault, 0, 1, "across an external handler");
    check_across(by_breakpoint, 0, 1, "across an internal handler");
    check_across(by_syscall, 1 << RAX | 1 << RCX | 1 << R11, 0, "across SYSCALL");
    check_across(by_gate, 1 << RAX, 0, "across a trap made with INT");
    check_across(by_chmu, 0, 0, "across CHMU and REI");

    long timer = vax_set_timer(1000000, 1000000, ast_entry, 0);
    check_across(by_spinning, 0, 1, "across an AST");
    vax_cancel_timer(timer);

    wants_thread = true;
    check_across(by_spinning, 0, 0, "across another thread");
    wants_thread = false;
}

int main(void)
{
    thrd_t thread;
    make_state();
    thrd_create(&thread, other_thread, NULL);
    in_each_mode(body);
    return checks_done();
}
