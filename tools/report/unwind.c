/* Walks a copy of an invocation's stack with libdw, to find its plain C calls. */
#include "report/unwind.h"

#include "qemu/host/text.h"
#include "symbols.h"

#include <elfutils/libdwfl.h>
#include <stdlib.h>
#include <string.h>

#define DWARF_RSP 7
#define DWARF_RIP REPORT_REGISTERS
#define STUB_PREFIX "__remi_"

/* libdw lets a session be attached only once, so every session is attached to this. */
static struct unwinding {
    uint32_t image;
    const struct report_entry *entry;
    Dwarf_Word registers[REPORT_REGISTERS + 1];
    struct calls *calls;
} unwinding;

static pid_t next_thread(Dwfl *session, void *context, void **thread)
{
    (void)session;
    bool is_first = *thread == NULL;
    *thread = context;
    return is_first;
}

static bool read_stack(Dwfl *session, Dwarf_Addr address, Dwarf_Word *word, void *context)
{
    const struct report_entry *entry = unwinding.entry;
    uint64_t offset = address - entry->invocation.registers[DWARF_RSP];
    (void)session, (void)context;
    if (offset < entry->stack_size && entry->stack_size - offset >= sizeof *word) {
        memcpy(word, entry->stack + offset, sizeof *word);
        return true;
    }
    if ((int64_t)offset > 0 && entry->stack_size == REPORT_STACK_MAX)
        unwinding.calls->is_cut_short = true;
    return false;
}

static bool set_registers(Dwfl_Thread *thread, void *context)
{
    (void)context;
    return dwfl_thread_state_registers(thread, 0, COUNT_OF(unwinding.registers),
                                       unwinding.registers);
}

/* The newest call is kept wherever it is, since a wild jump is worth seeing. */
static bool add_call(uint64_t address)
{
    struct calls *calls = unwinding.calls;
    const char *function = symbols_function(unwinding.image, address);
    if ((int64_t)address < 0 && unwinding.entry->invocation.depth != REPORT_KERNEL_DEPTH)
        function = NULL; /* the kernel is no program's caller */
    if (function ? text_starts_with(function, STUB_PREFIX) : calls->count > 0) {
        calls->is_cut_short = false;
        return false;
    }
    calls->addresses[calls->count++] = address;
    return calls->count < CALLS_MAX;
}

static int take_frame(Dwfl_Frame *frame, void *context)
{
    Dwarf_Addr pc;
    bool is_exact; /* otherwise it is a return address, which may belong to the next line */
    (void)context;
    if (!dwfl_frame_pc(frame, &pc, &is_exact))
        return DWARF_CB_ABORT;
    return add_call(pc - !is_exact) ? DWARF_CB_OK : DWARF_CB_ABORT;
}

static bool covers(Dwarf_CFI *table, Dwarf_Addr address)
{
    Dwarf_Frame *rule = NULL;
    bool is_found = table && dwarf_cfi_addrframe(table, address, &rule) == 0;
    free(rule);
    return is_found;
}

static bool has_unwind_rule(uint64_t pc)
{
    Dwfl *session = symbols_session(unwinding.image, pc);
    Dwfl_Module *module = session ? dwfl_addrmodule(session, pc) : NULL;
    Dwarf_Addr bias; /* 0, since images are not moved */
    return module && (covers(dwfl_module_eh_cfi(module, &bias), pc) ||
                      covers(dwfl_module_dwarf_cfi(module, &bias), pc));
}

/* It has no caller in its invocation. A raw service has the CHMx's frame on its stack instead. */
static bool is_in_program_itself(uint64_t pc)
{
    const char *function = symbols_function(unwinding.image, pc);
    return function &&
           function == symbols_function(unwinding.image, unwinding.entry->invocation.program);
}

/* Plain assembly, or a call through a bad pointer: the return address is on top of the stack. */
static bool leave_leaf(void)
{
    Dwarf_Word *registers = unwinding.registers;
    if (!add_call(registers[DWARF_RIP]) || is_in_program_itself(registers[DWARF_RIP]) ||
        !read_stack(NULL, registers[DWARF_RSP], &registers[DWARF_RIP], NULL))
        return false;
    registers[DWARF_RIP]--;
    registers[DWARF_RSP] += sizeof(Dwarf_Word);
    return true;
}

void unwind_invocation(uint32_t image, const struct report_entry *entry, struct calls *calls)
{
    static const Dwfl_Thread_Callbacks callbacks = {.next_thread = next_thread,
                                                    .memory_read = read_stack,
                                                    .set_initial_registers = set_registers};
    unwinding = (struct unwinding){.image = image, .entry = entry, .calls = calls};
    memcpy(unwinding.registers, entry->invocation.registers, sizeof entry->invocation.registers);
    unwinding.registers[DWARF_RIP] = entry->invocation.pc;
    calls->count = 0;
    calls->is_cut_short = false;
    if (!has_unwind_rule(entry->invocation.pc) && !leave_leaf())
        return;
    Dwfl *session = symbols_session(image, unwinding.registers[DWARF_RIP]);
    if (!session)
        return;
    if (dwfl_pid(session) < 0)
        dwfl_attach_state(session, NULL, 1, &callbacks, &unwinding);
    dwfl_getthread_frames(session, 1, take_frame, NULL);
}
