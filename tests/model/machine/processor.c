/* The fake machine's ways into the kernel and its way out, after the pattern of arch/entry.S. */
#include "arch/inline.h"
#include "calls/calls.h"
#include "machine.h"
#include <remi/traps.h>
#include <setjmp.h>

#define INSTRUCTION_SIZE 2
#define NANOSECONDS 1000000000

_Noreturn void kernel_main(uint64_t loader_information);

struct cpu arch_boot_cpu;
struct arch_kernel arch_kernel;
struct arch_context machine_registers;

static struct {
    arch_trap_handler *handler;
    arch_query_shortcut *query;
    arch_return_shortcut *returns;
    arch_call_shortcut *calls;
} traps[TRAP_LIMIT];

static jmp_buf outside;
static uint64_t now, deadline;

void arch_set_trap(unsigned number, arch_trap_handler *handler)
{
    traps[number].handler = handler;
}

void arch_set_query_shortcut(unsigned number, arch_query_shortcut *shortcut)
{
    traps[number].query = shortcut;
}

void arch_set_return_shortcut(unsigned number, arch_return_shortcut *shortcut)
{
    traps[number].returns = shortcut;
}

void arch_set_call_shortcut(unsigned number, arch_call_shortcut *shortcut)
{
    traps[number].calls = shortcut;
}

void arch_select_mode(unsigned mode, void *root, bool allows_shortcuts)
{
    bool is_user = mode == VAX_USER;
    this_cpu()->root = root;
    for (unsigned each = 0; each < VAX_MODES; each++)
        this_cpu()->reach[each] = each == mode ? ARCH_PROGRAM_LIMIT : 0;
    this_cpu()->exit_veto = is_user ? FLAG_TF : FLAG_ALWAYS;
    this_cpu()->shortcut_veto = is_user && allows_shortcuts ? FLAG_TF : FLAG_ALWAYS;
}

/* Nothing else could happen meanwhile, so the machine's user gets control. */
void arch_wait_for_interrupt(void)
{
    _longjmp(outside, 1);
}

static void leave(void)
{
    struct cpu *cpu = this_cpu();
    if ((cpu->context->flags & cpu->exit_veto) || cpu->context->pc >> 47) {
        if (_setjmp(outside))
            return;
        arch_kernel.leave();
    }
    machine_registers = *cpu->context;
    machine_registers.flags = (machine_registers.flags & FLAGS_OF_PROGRAM) | FLAGS_CLEAN;
}

void arch_leave(void)
{
    _longjmp(outside, 1);
}

static struct arch_context *save(enum arch_stop stop)
{
    struct arch_context *context = this_cpu()->context;
    memcpy(context, &machine_registers, offsetof(struct arch_context, status));
    context->status = machine_registers.flags;
    context->stop = stop;
    return context;
}

/* False if the trap has no shortcut, or the shortcut declines. */
static bool take_shortcut(struct arch_context *registers)
{
    __auto_type trap = &traps[registers->rax];
    if (trap->query) {
        struct arch_answer answer = trap->query(registers->rdi, registers->rsi, registers->rdx);
        registers->rdx = answer.second;
        if (answer.first >= 0)
            registers->rax = (uint64_t)answer.first;
        return answer.first >= 0;
    }
    if (trap->returns && trap->returns(registers->rdi)) {
        leave();
        return true;
    }
    if (!trap->calls)
        return false;
    save(STOP_TRAP);
    struct arch_call call = trap->calls(registers->rdi, registers->rsi);
    if (call.stub)
        arch_start(registers, call.stub, call.sp, registers->rdi);
    return call.stub;
}

void machine_trap(void)
{
    struct arch_context *registers = &machine_registers;
    registers->pc += INSTRUCTION_SIZE;
    registers->rax = (uint32_t)registers->rax < TRAP_LIMIT ? (uint32_t)registers->rax : 0;
    if (!(registers->flags & this_cpu()->shortcut_veto) && take_shortcut(registers))
        return;
    save(STOP_TRAP);
    struct fault fault =
        traps[registers->rax].handler(registers->rdi, registers->rsi, registers->rdx);
    if (fault.id)
        arch_kernel.refusal(fault);
    leave();
}

void machine_gate(unsigned number)
{
    machine_registers.pc += INSTRUCTION_SIZE;
    save(STOP_GATE);
    arch_kernel.gate(number);
    leave();
}

/* Every instruction has two bytes. One that cannot be read cannot be skipped. */
void machine_fault(enum arch_cause cause, uintptr_t address)
{
    uint8_t bytes[INSTRUCTION_SIZE];
    struct arch_context *context = save(cause == ARCH_BREAKPOINT ? STOP_BREAKPOINT : STOP_FAULT);
    context->length = sizeof bytes;
    if (cause == ARCH_CANNOT_EXECUTE ||
        (context->stop == STOP_FAULT &&
         !arch_kernel.read_program(PSL_MODE(context->psl), bytes, context->pc, sizeof bytes)))
        context->stop = STOP_STUCK;
    arch_kernel.exception(cause, address);
    leave();
}

void *machine_touch(uintptr_t address, enum mi_access access)
{
    static const enum arch_cause causes[] = {[MI_ACCESS_READ] = ARCH_CANNOT_READ,
                                             [MI_ACCESS_WRITE] = ARCH_CANNOT_WRITE,
                                             [MI_ACCESS_EXECUTE] = ARCH_CANNOT_EXECUTE};
    void *byte = machine_translate(address, access);
    if (!byte)
        machine_fault(causes[access], address);
    return byte;
}

uint64_t arch_start_timer(bool is_qemu, bool ticks_are_nanoseconds)
{
    (void)is_qemu, (void)ticks_are_nanoseconds;
    return NANOSECONDS;
}

uint64_t arch_ticks(void)
{
    return now;
}

void arch_set_timer(uint64_t nanoseconds)
{
    deadline = now + smaller(nanoseconds, NANOSECONDS);
}

void machine_tick(void)
{
    now = deadline;
    if (!machine_is_idle())
        save(STOP_BETWEEN);
    arch_kernel.interrupt(VAX_IPL_CLOCK);
    leave();
}

bool machine_is_idle(void)
{
    return !this_cpu()->thread;
}

const struct remi_image *machine_stubs(void)
{
    return &current_thread()->process->stubs;
}

void machine_boot(struct arch_range image)
{
    if (!_setjmp(outside))
        kernel_main((uintptr_t)&image);
    leave();
    machine_registers.rax = TRAP_WAIT;
    arch_set_arguments(&machine_registers, 0, 0, 0, 0);
    machine_trap();
}

bool machine_start_process(void)
{
    uint32_t id;
    struct process_plan plan = {.page_quota = SIZE_MAX / PAGE_SIZE, .strings = ""};
    if (start_process(&plan, &id).error)
        return false;
    leave();
    return true;
}
