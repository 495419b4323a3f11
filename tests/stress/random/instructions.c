/* Random bytes, entered by an REI with a random PSL and with wild values in every register. */
#include "stress.h"
#include <string.h>

#define REGISTERS 15
#define SLOTS (PAGE / sizeof(struct slot))

/* The random bytes, and then: mov $sp, %rsp; mov $come_back, %eax; jmp *%rax */
struct __attribute__((packed)) slot {
    uint8_t bytes[47];
    uint8_t load_sp[2];
    uintptr_t sp;
    uint8_t load_pc;
    uint32_t pc;
    uint8_t jump[2];
};

/* A mode runs only code that it, or an inner mode, owns. */
static _Alignas(PAGE) struct slot user_slots[SLOTS];
static _Alignas(PAGE) struct slot supervisor_slots[SLOTS] VAX_DATA(SUPERVISOR);
static _Alignas(PAGE) struct slot executive_slots[SLOTS] VAX_DATA(EXECUTIVE);

/* `frame` is the registers and then REI's PC and PSL. The stack pointer is left at `sp`. */
void enter_bytes(const uintptr_t *frame, void *sp);
extern const char come_back[];

__asm__(".text\n"
        "enter_bytes:\n"
        ".irp r, rbx, rbp, r12, r13, r14, r15\n push %\\r\n .endr\n"
        "mov %rsp, (%rsi)\n"
        ".irp n, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0\n"
        "push 8 * \\n(%rdi)\n .endr\n"
        ".irp r, rax, rcx, rdx, rbx, rbp, rsi, rdi, r8, r9, r10, r11, r12, r13, r14, r15\n"
        "pop %\\r\n .endr\n" VAX_REI "add $16, %rsp\n"
        "come_back:\n"
        "push $0x202\n popf\n fninit\n"
        ".irp r, r15, r14, r13, r12, rbp, rbx\n pop %\\r\n .endr\n"
        "ret");

static struct slot *own_slots(int mode)
{
    return mode == VAX_USER         ? user_slots
           : mode == VAX_SUPERVISOR ? supervisor_slots
                                    : executive_slots;
}

void prepare_instructions(void)
{
    int mode = vax_mode();
    int code = mode == VAX_USER ? VAX_UW : mode == VAX_SUPERVISOR ? VAX_SW : VAX_EW;
    vax_set_protection(own_slots(mode), PAGE, code | VAX_EXECUTE);
}

/* The starts of instructions that enter the kernel, or that it has to decode or complete. */
static uint32_t interesting_bytes(void)
{
    return (uint32_t)PICK(0x050F, 0x340F, 0x80CD, 0x81CD, 0x85CD, 0x86CD, 0x87CD, 0x03CD, 0xD08E,
                          0xE08E, 0xE88E, 0xF1F7, 0x3EF7, 0xFBF6, 0xF748, 0xCF48, 0x9D50, 0x9448,
                          0xAE0F, 0x5E0F, 0xCCF1, 0xCB48, 0xCE62, 0x9BDE);
}

static void write_bytes(struct slot *slot)
{
    enum {
        NOP = 0x90
    };
    struct slot fresh = {.load_sp = {0x48, 0xBC},
                         .load_pc = 0xB8,
                         .pc = (uint32_t)(uintptr_t)come_back,
                         .jump = {0xFF, 0xE0}};
    memset(fresh.bytes, NOP, sizeof fresh.bytes);
    for (size_t at = 0, size = 1 + below(12); at < size; at += 2) {
        uint16_t pair = (uint16_t)(below(3) ? random_word() : interesting_bytes());
        memcpy(fresh.bytes + at, &pair, sizeof pair);
    }
    *slot = fresh;
}

static uint64_t random_psl(int mode)
{
    uint64_t x86_flags = random_word() << 32 & ~PSL_SLOT_RED_ZONE;
    uint64_t psl = x86_flags | PSL_MAKE(mode, VAX_USER, 0) | below(PSL_T);
    return psl ^ PICK(0, 0, 0, 0, 0, PSL_T, PSL_TP, PSL_CM, PSL_CM, 1UL << below(64));
}

void random_instructions(void)
{
    int mode = below(8) ? vax_mode() : VAX_USER;
    struct slot *slot = &own_slots(mode)[below(SLOTS)];
    uintptr_t frame[REGISTERS + 2] = {(uintptr_t)harmless_trap_number()};
    for (size_t i = 1; i < REGISTERS; i++)
        frame[i] = wild_value();
    frame[REGISTERS] = (uintptr_t)slot + (below(32) ? 0 : wild_value());
    frame[REGISTERS + 1] = random_psl(mode);
    write_bytes(slot);
    enter_bytes(frame, (char *)slot + offsetof(struct slot, sp));
}
