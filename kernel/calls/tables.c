/* Everything by which a lower layer reaches a higher one: the SCB, and the table of traps. */
#include "calls/calls.h"
#include "mi/instructions/instructions.h"
#include "modes/modes.h"
#include <remi/traps.h>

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

/* A handler declares only the operands that it has. The others are in registers that it ignores. */
#define TRAP(name, handler)                    \
    {                                          \
        TRAP_##name, (void (*)(void))(handler) \
    }

static const struct {
    unsigned number;
    void (*handler)(void);
} traps[] = {
    TRAP(SIGEXCP, mi_sigexcp),
    TRAP(SIGEXCPB, mi_sigexcp_with_conditions),
    TRAP(SIGEXCPI, mi_sigexcp_with_conditions),
    TRAP(RTNEXCP, mi_rtnexcp),
    TRAP(RTX, mi_rtx),
    TRAP(RETEXCPD, mi_retexcpd),
    TRAP(CALLX, mi_callx),
    TRAP(XCTL, mi_xctl),
    TRAP(MODEXCPD, mi_modexcpd),
    TRAP(MATEXCPD, mi_matexcpd),
    TRAP(TESTEXCP, mi_testexcp),
    TRAP(SNSEXCPD, mi_snsexcpd),
    TRAP(SETIEXIT, mi_setiexit),
    TRAP(CLRIEXIT, mi_clriexit),
    TRAP(MATINVS, mi_matinvs),
    TRAP(FNDRINVN, mi_fndrinvn),
    TRAP(SIGEVT, mi_sigevt),
    TRAP(MNEVT, mi_mnevt),

    TRAP(INVOCATION, mi_invocation_pointer),
    TRAP(ARGUMENT, mi_argument),
    TRAP(ARGUMENT_COUNT, mi_argument_count),
    TRAP(BRANCH_POINT, mi_pass_branch_point),
    TRAP(FRAMED_BRANCH_POINT, mi_pass_framed_branch_point),
    TRAP(HANDLER, mi_handler_state),
    TRAP(RAISE, mi_raise_check),
    TRAP(RAISE_AT, mi_raise_check_at),
    TRAP(SET_PDEH, mi_set_pdeh),
    TRAP(SET_RETURN_HANDLER, mi_set_return_handler),
    TRAP(PUSH_CANCEL_HANDLER, mi_push_cancel_handler),
    TRAP(POP_CANCEL_HANDLER, mi_pop_cancel_handler),
    TRAP(INVOCATION_COUNT, mi_invocation_count),
    TRAP(FIND_MESSAGE, mi_find_message),
    TRAP(SET_MACHINE_COMPARE, mi_set_machine_compare),
    TRAP(FIRST_PROGRAM, mi_first_program),
    TRAP(PLACE, mi_place),
    TRAP(JUMP, mi_jump),
    TRAP(END, mi_end),
    TRAP(ABORT, mi_abort),
    TRAP(GET_REGISTERS, mi_get_registers),
    TRAP(SET_REGISTERS, mi_set_registers),

    TRAP(MOVPSL, vax_movpsl),
    TRAP(PROBER, call_prober),
    TRAP(PROBEW, call_probew),
    TRAP(MTPR, vax_mtpr),
    TRAP(MFPR, vax_mfpr),
    TRAP(SET_VECTOR, mi_set_vector),
    TRAP(SET_PROTECTION, call_set_protection),
    TRAP(QUEUE_AST, mi_request_ast),
    TRAP(CANCEL_TIMER, mi_cancel_timer),
    TRAP(ENABLE_ASTS, mi_enable_asts),

    TRAP(FILE, call_file),
    TRAP(MOVE_BREAK, call_move_break),
    TRAP(MAP, call_map),
    TRAP(UNMAP, call_unmap),
    TRAP(CLOCK, call_clock),
    TRAP(WAIT, call_wait),
    TRAP(WAKE, call_wake),
    TRAP(YIELD, call_yield),
    TRAP(THREAD_START, call_thread_start),
    TRAP(THREAD_SETUP, call_thread_setup),
    TRAP(THREAD_STOP, call_thread_stop),
    TRAP(THREAD_ID, call_thread_id),
    TRAP(LOCKS_RELEASED, mi_locks_released),
    TRAP(PROCESS_START, call_process_start),
    TRAP(PROCESS_WAIT, call_process_wait),
    TRAP(PROCESS_STOP, call_process_stop),
    TRAP(PROCESS_ID, call_process_id),
    TRAP(SET_QUOTA, call_set_quota),
    TRAP(STATISTICS, call_statistics),
    TRAP(FAIL_ALLOCATION, call_fail_allocation),

    TRAP(CATCH_SIGNALS, call_catch_signals),
    TRAP(NOTE_HANDLER, call_note_handler),
    TRAP(ALERT, call_alert),
    TRAP(TAKE_SIGNALS, call_take_signals),
    TRAP(ANSWER_SIGNAL, call_answer_signal),
    TRAP(SET_ALARM, call_set_alarm),
};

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
    for (size_t i = 0; i < COUNT_OF(traps); i++)
        arch_set_trap(traps[i].number, (arch_trap_handler *)traps[i].handler);
    arch_set_call_shortcut(TRAP_CALLX, mi_callx_shortcut);
    arch_set_return_shortcut(TRAP_RTX, mi_rtx_shortcut);
    arch_set_return_shortcut(TRAP_RTNEXCP, mi_rtnexcp_shortcut);
    arch_set_query_shortcut(TRAP_THREAD_ID, call_thread_id_shortcut);
}
