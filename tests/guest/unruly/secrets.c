/* An outer mode, or a later process, learns nothing of another's data from the kernel. */
#include "modes.h"
#include <errno.h>
#include <remi/files.h>
#include <stdlib.h>

#define SECRET 0x5EC2E7C0DE5EC2E7UL
#define HEAP_SIZE (1 << 20)

static volatile uint64_t secret VAX_DATA(EXECUTIVE) = SECRET;
static _Alignas(VAX_PAGE_SIZE) uint8_t code[VAX_PAGE_SIZE];

/* The general registers, and then what FXSAVE stores. */
_Alignas(16) uint64_t seen[16 + 64];

#define EACH_REGISTER \
    ".irp r, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11, rbx, rbp, r12, r13, r14, r15\n"
#define LOOK                                                                     \
    ".set at, 0\n" EACH_REGISTER "mov %\\r, seen + at\n.set at, at + 8\n.endr\n" \
    "fxsave seen + 128\n"

/* It never returns, so it need not preserve anything. */
ASSEMBLY(hold_and_fault, "mov (%rdi), %rax\nmovq %rax, %mm3\n"
                         ".irp n, 0, 7, 15\nmovq %rax, %xmm\\n\n.endr\n" EACH_REGISTER
                         "mov %rax, %\\r\n.endr\nud2");
ASSEMBLY(look, LOOK);
ASSEMBLY(look_and_resume, LOOK "jmp resume");
MI_DESCRIBE(look);
MI_DESCRIBE(look_and_resume);

static __attribute__((used)) void resume(void)
{
    mi_resume();
}

static bool holds_secret(const volatile uint64_t *words, size_t size)
{
    for (size_t i = 0; i < size / sizeof *words; i++)
        if (words[i] == SECRET)
            return true;
    return false;
}

static bool saw_secret(void)
{
    bool did = holds_secret(seen, sizeof seen) || !seen[16];
    memset(seen, 0, sizeof seen);
    return did;
}

MI_PROGRAM(fail_with_secret, MI_ON(MI_ANY, MI_RESIGNAL))
{
    hold_and_fault((uintptr_t)&secret);
}

MI_PROGRAM(by_external_handler, MI_ON(MI_ANY, MI_EXTERNAL((mi_program)look_and_resume)))
{
    vax_chme(0, fail_with_secret);
    check(!saw_secret(), in_mode("a handler starts with no register of the inner mode"));
    look(0);
    check(!saw_secret(), in_mode("nor has the resumed caller any"));
    vax_chme(0, fail_with_secret);
    saw_secret();
    mi_call((mi_program)look);
    check(!saw_secret(), in_mode("nor the next program that it calls"));
    vax_queue_ast((mi_program)look, 0);
    vax_set_psl(vax_psl());
    check(!saw_secret(), in_mode("nor an AST"));
}

MI_PROGRAM(by_internal_handler, MI_ON(MI_ANY, MI_INTERNAL((mi_program)look_and_resume)))
{
    vax_chme(0, fail_with_secret);
    check(!saw_secret(), in_mode("nor an internal handler"));
}

static void check_registers(void)
{
    mi_call(by_external_handler);
    mi_call(by_internal_handler);
}

MI_PROGRAM(registers_as_supervisor)
{
    check_registers();
}

/* mov $-1, %rdx; mov %rdx, %rax; divq ADDRESS; ret */
static void write_division(const volatile void *divisor)
{
    static const uint8_t start[] = {0x48, 0x83, 0xCA, 0xFF, 0x48, 0x89,
                                    0xD0, 0x48, 0xF7, 0x34, 0x25};
    uint32_t address = (uint32_t)(uintptr_t)divisor;
    memcpy(code, start, sizeof start);
    memcpy(code + sizeof start, &address, sizeof address);
    code[sizeof start + sizeof address] = 0xC3;
}

MI_PROGRAM(change_divisor)
{
    write_division(&secret);
    mi_resume();
}

/* Resuming makes the kernel finish the division, and by then it is another instruction. */
MI_PROGRAM(by_division, MI_ON(MI_SIZE, MI_EXTERNAL(change_divisor)))
{
    static const uint64_t one = 1;
    vax_set_protection(code, sizeof code, VAX_UW | VAX_EXECUTE);
    write_division(&one);
    uint64_t quotient = ((uint64_t(*)(void))code)();
    check_equal(quotient, UINT64_MAX, "the kernel reads a divisor with the divider's own rights");
}

static void check_services(void)
{
    struct remi_file_request request = {REMI_FILE_WRITE, 1, .in = (void *)&secret, .in_size = 8};
    check_equal(remi_trap1(TRAP_FILE, (uintptr_t)&request), -EFAULT, "write refuses inner data");
    check_equal(remi_trap3(TRAP_WAIT, (uintptr_t)&secret, 0, 1), -EFAULT, "so does wait");
    check_equal(remi_trap1(TRAP_STATISTICS, (uintptr_t)&secret), -EFAULT, "so does a receiver");
    request = (struct remi_file_request){0};
    check_equal(remi_trap1(TRAP_FILE, (uintptr_t)&request), -ENOSYS, "no file operation is 0");
}

/* The child leaves the secret in its heap, its registers, and the kernel's transfer buffer. */
static _Noreturn void leave_secret(void)
{
    uint64_t *heap = malloc(HEAP_SIZE);
    for (size_t i = 0; i < HEAP_SIZE / sizeof *heap; i++)
        heap[i] = SECRET;
    remi_trap1(TRAP_FILE, (uintptr_t) & (struct remi_file_request){REMI_FILE_WRITE, -1, .in = heap,
                                                                   .in_size = HEAP_SIZE});
    __asm__ volatile("movq %0, %%xmm9\nmovq %0, %%mm3\nsyscall"
                     :
                     : "r"(SECRET), "a"(TRAP_PROCESS_STOP), "D"(0));
    __builtin_unreachable();
}

static void check_after_child(void)
{
    remi_wait_process(remi_start_process(NULL, (const char *[]){"child", "child", NULL}, 0), NULL);
    __builtin_ia32_fxsave(seen + 16);
    check(!saw_secret(), "no register has another process's value");
    void *heap = (void *)remi_trap1(TRAP_MOVE_BREAK, 2 * HEAP_SIZE);
    check(!holds_secret(heap, 2 * HEAP_SIZE), "nor has a page that it gave back");
    for (uint64_t operation = REMI_FILE_CLOSE; operation <= REMI_FILE_ACCESS; operation++) {
        struct remi_file_request request = {operation, 2, 2, .out = heap, .out_size = HEAP_SIZE};
        if (operation != REMI_FILE_CLOSE && operation != REMI_FILE_READ &&
            operation != REMI_FILE_TRUNCATE && operation != REMI_FILE_SEEK)
            remi_trap1(TRAP_FILE, (uintptr_t)&request);
    }
    check(!holds_secret(heap, HEAP_SIZE), "nor has the answer to a file request");
}

int main(int argc, char **argv)
{
    if (strcmp(argv[argc - 1], "child") == 0)
        leave_secret();
    check_registers();
    vax_chms(0, registers_as_supervisor);
    mi_call(by_division);
    check_services();
    check_after_child();
    return checks_done();
}
