/* Everything by which a lower layer reaches a higher one: the SCB, and the table of traps. */
#include "calls/calls.h"
#include "modes/modes.h"

/*
 * The VAX's system control block, and what each cause of a fault is to MI (MCH-2, MCH-5). The SCB_
 * names are byte offsets in a VAX's table, whose entries have four bytes.
 */
/* clang-format off */
static const struct vax_scb scb = {
    .vectors = {
        [SCB_KERNEL_STACK / 4]           = {.exception = mi_kernel_stack_not_valid},
        [SCB_PRIVILEGED_INSTRUCTION / 4] = {.exception = mi_raise_fault},
        [SCB_RESERVED_OPERAND / 4]       = {.exception = mi_raise_fault},
        [SCB_ACCESS_VIOLATION / 4]       = {.exception = mi_raise_fault},
        [SCB_TRANSLATION / 4]            = {.exception = mi_page_fault},
        [SCB_TRACE / 4]                  = {.exception = mi_raise_fault},
        [SCB_BREAKPOINT / 4]             = {.exception = mi_raise_fault},
        [SCB_ARITHMETIC / 4]             = {.exception = mi_raise_fault},

        [SCB_CHM(VAX_KERNEL) / 4]        = {.change_mode = mi_change_mode},
        [SCB_CHM(VAX_EXECUTIVE) / 4]     = {.change_mode = mi_change_mode},
        [SCB_CHM(VAX_SUPERVISOR) / 4]    = {.change_mode = mi_change_mode},
        [SCB_CHM(VAX_USER) / 4]          = {.change_mode = mi_change_mode},

        [SCB_SOFTWARE(VAX_IPL_AST) / 4]        = {.interrupt = mi_deliver_ast,      ON_KERNEL_STACK},
        [SCB_SOFTWARE(VAX_IPL_RESCHEDULE) / 4] = {.interrupt = scheduler_interrupt, ON_KERNEL_STACK},
        [SCB_CLOCK / 4]                        = {.interrupt = clock_interrupt,     ON_INTERRUPT_STACK},
        [SCB_CONSOLE / 4]                      = {.interrupt = console_interrupt,   ON_INTERRUPT_STACK},
    },
    .faults = {
        [ARCH_ZERO_DIVISOR]       = {MI_ZERO_DIVIDE,            SCB_ARITHMETIC},
        [ARCH_INTEGER_OVERFLOW]   = {MI_SIZE,                   SCB_ARITHMETIC},
        [ARCH_OUT_OF_BOUNDS]      = {MI_RANGE,                  SCB_ARITHMETIC},
        [ARCH_FLOAT_INVALID]      = {MI_FLOAT_INVALID,          SCB_ARITHMETIC},
        [ARCH_FLOAT_ZERO_DIVISOR] = {MI_FLOAT_ZERO_DIVIDE,      SCB_ARITHMETIC},
        [ARCH_FLOAT_OVERFLOW]     = {MI_FLOAT_OVERFLOW,         SCB_ARITHMETIC},
        [ARCH_FLOAT_UNDERFLOW]    = {MI_FLOAT_UNDERFLOW,        SCB_ARITHMETIC},
        [ARCH_FLOAT_INEXACT]      = {MI_FLOAT_INEXACT,          SCB_ARITHMETIC},
        [ARCH_BAD_INSTRUCTION]    = {MI_PRIVILEGED_INSTRUCTION, SCB_PRIVILEGED_INSTRUCTION},
        [ARCH_BAD_OPERAND]        = {MI_RESERVED_OPERAND,       SCB_RESERVED_OPERAND},
        [ARCH_INNER_32_BIT]       = {MI_RESERVED_OPERAND,       SCB_RESERVED_OPERAND,
                                     .reason = MI_REASON_INNER_32_BIT},
        [ARCH_BREAKPOINT]         = {MI_BREAKPOINT,             SCB_BREAKPOINT},
        [ARCH_UNKNOWN_ADDRESS]    = {MI_SPACE_ADDRESSING,       SCB_ACCESS_VIOLATION},
        [ARCH_MISALIGNED]         = {MI_BOUNDARY_ALIGNMENT,     SCB_ACCESS_VIOLATION},
        [ARCH_CANNOT_READ]        = {MI_SPACE_ADDRESSING,       SCB_TRANSLATION, MI_ACCESS_READ},
        [ARCH_CANNOT_WRITE]       = {MI_SPACE_ADDRESSING,       SCB_TRANSLATION, MI_ACCESS_WRITE},
        [ARCH_CANNOT_EXECUTE]     = {MI_SPACE_ADDRESSING,       SCB_TRANSLATION, MI_ACCESS_EXECUTE},
        [ARCH_CANNOT_EXIST]       = {MI_SPACE_ADDRESSING,       SCB_TRANSLATION},
    },
    .rei = mi_rei,
    .refusal = mi_instruction_refused,
    .offer_interrupt = mi_offer_interrupt,
    .offer_exception = mi_offer_exception,
    .halt = mi_explain_and_halt,
};
/* clang-format on */

/* The ends of the array that has an entry for each DEFINE_TRAP. The linker gives these names. */
extern const struct trap __start_traps[], __stop_traps[];

static struct fault unknown_trap(uintptr_t a, uintptr_t b, uintptr_t c)
{
    (void)a, (void)b, (void)c;
    return PRIVILEGED_FAULT(MI_REASON_UNKNOWN_TRAP);
}

static bool read_program(unsigned mode, void *to, uintptr_t from, size_t size)
{
    return !space_read(current_space(), mode, to, from, size).id;
}

/* A table comes after the page that it maps, so only a page can be refused in the ordinary way. */
static void *allocate_table(void)
{
    return page_allocate_zeroed(URGENT);
}

void install_tables(void)
{
    vax_scb = scb;
    mi_stop_process = stop_process;
    panic_report_thread = mi_explain_running_thread;
    arch_kernel = (struct arch_kernel){
        .exception = vax_processor_fault,
        .refusal = vax_refusal,
        .gate = vax_gate,
        .interrupt = vax_request_interrupt,
        .leave = vax_leave,
        .crash = panic_at,
        .read_program = read_program,
        .allocate_table = allocate_table,
        .free_table = pages_free,
    };

    for (unsigned number = 0; number < TRAP_LIMIT; number++)
        arch_set_trap(number, unknown_trap);
    for (const struct trap *trap = __start_traps; trap < __stop_traps; trap++)
        arch_set_trap(trap->number, (arch_trap_handler *)trap->handler);
    arch_set_call_shortcut(TRAP_CALLX, mi_callx_shortcut);
    arch_set_return_shortcut(TRAP_RTX, mi_rtx_shortcut);
    arch_set_return_shortcut(TRAP_RTNEXCP, mi_rtnexcp_shortcut);
    arch_set_query_shortcut(TRAP_INVOCATION, mi_invocation_shortcut);
    arch_set_query_shortcut(TRAP_THREAD_ID, call_thread_id_shortcut);
}
