/* A program's own exception vectors. remi-options: --privileged */
#include "in_mode.h"

static _Alignas(VAX_PAGE_SIZE) char page[VAX_PAGE_SIZE];
static struct vax_frame seen;
static uint32_t handler_psl;
static const void *instruction;

/* Runs one instruction, whose address it leaves in `instruction`. RBX is the address after it. */
#define RUN(text, ...)                                              \
    __asm__ volatile("movq $1f, %0\nmov $2f, %%ebx\n1:" text "\n2:" \
                     : "=m"(instruction)                            \
                     : __VA_ARGS__                                  \
                     : "rbx", "rax", "rdx", "cc", "memory")

VAX_HANDLER(record_and_skip)
{
    seen = *frame;
    handler_psl = psl_without_codes();
    frame->pc = frame->rbx;
}

/* The frame of an access violation: the kind of access, the address, PC and PSL. */
void raw_skip(void);
/* clang-format off */
__asm__(".pushsection .vax.kernel.text, \"ax\"\n"
        "raw_skip:\n"
        "    pop (%rsi); pop 8(%rsi)\n"
        "    mov %rbx, (%rsp)\n"
        "    " VAX_REI
        ".popsection");
/* clang-format on */
MI_DESCRIBE(raw_skip);

VAX_HANDLER(open_and_retry)
{
    note("fault");
    vax_set_protection((void *)frame->address, 1, VAX_UW);
}

static struct {
    int offset, flags;
    void (*handler)(struct vax_frame *);
} setting;

static void apply_setting(uintptr_t unused)
{
    (void)unused;
    vax_set_vector(setting.offset, setting.handler, setting.flags);
}

static unsigned set_from(int mode, int offset, void (*handler)(struct vax_frame *), int flags)
{
    setting.offset = offset;
    setting.handler = handler;
    setting.flags = flags;
    return attempt_in(mode, apply_setting, 0);
}

static void check_taken(const char *name, uint32_t saved_psl, uint32_t new_psl)
{
    check(seen.pc == (uintptr_t)instruction && handler_psl == new_psl &&
              (seen.psl & ~CONDITION_CODES) == saved_psl,
          name);
    seen.pc = 0;
}

static void check_each_vector(void)
{
    const int offsets[] = {0x10, 0x18, 0x20, 0x24, 0x2C, 0x34};
    for (size_t i = 0; i < sizeof offsets / sizeof *offsets; i++)
        set_from(VAX_KERNEL, offsets[i], record_and_skip, 0);
    RUN("hlt", "c"(0));
    check_taken("VAX-6: a privileged instruction", 0x03C00000, 0x00C00000);
    RUN("mov %%ecx, %%ds", "c"(0xFFF8));
    check_taken("VAX-6: a reserved operand", 0x03C00000, 0x00C00000);
    RUN("int3", "c"(0));
    check_taken("VAX-6: a breakpoint", 0x03C00000, 0x00C00000);
    RUN("div %%ecx", "c"(0));
    check_taken("VAX-6: an arithmetic fault", 0x03C00000, 0x00C00000);
    check_equal(seen.code, 0x0C0B, "VAX-6: its parameter is the exception's ID");
    RUN("mov (%%rcx), %%al", "c"(0x70000000));
    check_taken("VAX-6: translation not valid", 0x03C00000, 0x00C00000);
    check(seen.address == 0x70000000 && seen.code == MI_ACCESS_READ, "VAX-6: with its address");
    RUN("mov %%al, (%%rcx)", "c"(page + 5));
    check_taken("VAX-6: an access violation", 0x03C00000, 0x00C00000);
    check(seen.address == (uintptr_t)page + 5 && seen.code == MI_ACCESS_WRITE,
          "VAX-6: with its address and the kind of access");
    set_from(VAX_KERNEL, SCB_PRIVILEGED_INSTRUCTION, NULL, 0);
    set_from(VAX_KERNEL, SCB_RESERVED_OPERAND, NULL, 0);
}

static void break_in(uintptr_t psl)
{
    if (PSL_IPL(psl))
        vax_set_ipl(PSL_IPL(psl));
    vax_set_psl((uint32_t)psl);
    RUN("int3", "c"(0));
}

static void check_entry(void)
{
    in_mode(VAX_EXECUTIVE, break_in, 0x098000E0);
    check_taken("VAX-6: an exception records the old mode, and clears the other bits", 0x098000E0,
                0x00400000);
    in_mode(VAX_KERNEL, break_in, 0x00D30000);
    check_taken("VAX-6: it keeps the IPL", 0x00D30000, 0x00130000);
    set_from(VAX_KERNEL, SCB_BREAKPOINT, record_and_skip, VAX_VECTOR_INTERRUPT_STACK);
    break_in(0x03C00000);
    check_taken("VAX-7: on the interrupt stack it gets IPL 31", 0x03C00000, 0x04DF0000);
}

int main(void)
{
    vax_set_protection(page, 1, VAX_URKW);
    check_each_vector();
    check_entry();

    uintptr_t parameters[2] = {0};
    set_from(VAX_KERNEL, SCB_ACCESS_VIOLATION, (void (*)(struct vax_frame *))raw_skip,
             VAX_VECTOR_RAW);
    RUN("mov %%al, (%%rcx)", "c"(page), "S"(parameters));
    check(parameters[0] == MI_ACCESS_WRITE && parameters[1] == (uintptr_t)page,
          "VAX-6: a raw handler pops its two parameters");

    set_from(VAX_KERNEL, SCB_ACCESS_VIOLATION, open_and_retry, 0);
    store((uintptr_t)page);
    note("%d", *(volatile char *)page);
    check_story("fault 1", "VAX-6: a handler mends the cause, and the instruction runs again");

    set_from(VAX_KERNEL, SCB_TRANSLATION, NULL, 0);
    check_equal(attempt(load, 0x70000000), 0x0601, "VAX-6: null gives a vector back to the kernel");
    const int kept[] = {0x00, 0x04, 0x08, 0x11, 0x40, 0x80, 0x8C, 0xF8, 0x100, -4};
    for (size_t i = 0; i < sizeof kept / sizeof *kept; i++)
        note("%x", set_from(VAX_KERNEL, kept[i], record_and_skip, 0));
    check_story("6018 6018 6018 6018 6018 6018 6018 6018 6018 6018",
                "VAX-7: the kernel keeps its other vectors");
    check_equal(set_from(VAX_EXECUTIVE, SCB_TRACE, record_and_skip, 0), 0x6010,
                "VAX-10: only kernel mode sets a vector");
    return checks_done();
}
