/*
 * The inner modes' acts. They are done with secrets in the registers, on the stack, in fault
 * addresses and in the choice of PC, but they give none away: only the kernel or the library can.
 * They use no address that user mode chose, and no branch here depends on a key.
 */
#include "secrets.h"

#define UNMAPPED PAGE

/* An FXSAVE area, with every exception masked and the x87's stack empty. */
struct float_state {
    uint16_t control, status, tags, opcode;
    uint64_t pc, operand;
    uint32_t mxcsr, mxcsr_mask;
    uint64_t registers[60];
} __attribute__((aligned(16)));

static void load_float_secrets(uint64_t key)
{
    enum {
        X87_MASKED = 0x37F,
        X87_CONDITIONS = 0x4700,
        SSE_MASKED = 0x1F80,
        SSE_FLAGS = 0x3F
    };
    struct float_state state = {X87_MASKED, key & X87_CONDITIONS,
                                .mxcsr = SSE_MASKED | (key & SSE_FLAGS)};
    for (size_t i = 0; i < COUNT_OF(state.registers); i++)
        state.registers[i] = key;
    inner_stack_address = (uintptr_t)state.registers;
    __asm__ volatile("fxrstor64 %0" : : "m"(state) : REMI_CALL_CLOBBERS);
}

static void run(const char *label, struct registers registers)
{
    uint64_t key = own_key();
    note(label, vax_mode(), registers.rax, 0, 0);
    registers.rbp = key;
    for (size_t i = 0; i < COUNT_OF(registers.others); i++)
        registers.others[i] = key + i % 2;
    registers.site += key & TWIN_OFFSET;
    if (below(4))
        load_float_secrets(key);
    perform(&registers);
}

static void issue(const char *label, long number, uintptr_t a, uintptr_t b, uintptr_t c)
{
    run(label, (struct registers){number, a, b, c, .site = site_trap});
}

static void signal_some_invocation(void)
{
    uint8_t indicator;
    int depth = (int)mi_invocation(0).place;
    struct mi_signal_attributes attributes = {.target =
                                                  mi_invocation(-(int)below(depth < 3 ? depth : 3)),
                                              .options = below(4) ? 0 : MI_SIGNAL_NO_PDEH};
    struct mi_exception_header data = {MI_DATA_MIN, .id = {0x70, (uint8_t)below(4)}};
    struct mi_conditions conditions = {{MI_IF_IGNORED << 4}, .targets = {&indicator}};
    issue("i-signal", below(2) ? TRAP_SIGEXCP : TRAP_SIGEXCPI, (uintptr_t)&attributes,
          (uintptr_t)&data, (uintptr_t)&conditions);
}

static void fault(void)
{
    uint64_t key = own_key();
    run("i-fault", (struct registers){.rdi = UNMAPPED + (key & 0xF8),
                                      .rsi = key,
                                      .rdx = key,
                                      .site = below(2) ? site_read : site_illegal});
}

/* A callee or cleanup runs in this mode, so its argument may be a secret. */
static void call_or_set_cleanup(void)
{
    static uint64_t executive_list[2] VAX_DATA(EXECUTIVE), supervisor_list[2] VAX_DATA(SUPERVISOR);
    uint64_t *list = vax_mode() == VAX_EXECUTIVE ? executive_list : supervisor_list;
    list[0] = 1;
    list[1] = own_key();
    issue("i-call", (long)PICK(TRAP_CALLX, TRAP_SETIEXIT, TRAP_SET_RETURN_HANDLER),
          random_program(), (uintptr_t)list, 0);
}

static void queue_ast(void)
{
    bool is_for_user = below(2);
    struct vax_ast_request request = {(mi_program)random_program(), is_for_user ? 0 : own_key(),
                                      is_for_user ? VAX_USER : vax_mode(),
                                      .delay = below(2) ? 0 : below(40000)};
    issue("i-ast", TRAP_QUEUE_AST, (uintptr_t)&request, 0, 0);
}

void inner_act(uintptr_t frame)
{
    uintptr_t kind = below(20);
    if (kind < 4)
        signal_some_invocation();
    else if (kind < 7)
        fault();
    else if (kind < 10)
        call_or_set_cleanup();
    else if (kind < 13)
        run("i-out", (struct registers){(uintptr_t)vax_rei_outward_, VAX_USER, (uintptr_t)play,
                                        .site = site_call});
    else if (kind < 14)
        queue_ast();
    else if (kind < 15)
        issue("i-yield", TRAP_YIELD, 0, 0, 0);
    else if (kind < 16)
        issue("i-point", TRAP_FRAMED_BRANCH_POINT, 0, (uintptr_t)site_landing, frame);
    else
        run("i-chm", (struct registers){.rdi = PICK(SERVICE_CLOSE, SERVICE_CLOSE, SERVICE_CLOSE,
                                                    SERVICE_OPEN, SERVICE_PLAY),
                                        .site = site_chme});
}
