/* Sends the records of <remi/report.h> to the host, or without one prints them plainly. */
#include "base/host.h"

static uint32_t reporting_process;

static void send(enum report_record kind, const void *record, size_t size, size_t more)
{
    memcpy(host->data, record, size);
    host_call((struct channel_call){CHANNEL_REPORT, reporting_process, .a = kind,
                                    .in_size = (uint32_t)(size + more)});
}

#define DEFINE_TEXT_OF(function, table)                 \
    static const char *function(unsigned value)         \
    {                                                   \
        switch (value) {                                \
            table(REMI_NAME_CASE) default : return "?"; \
        }                                               \
    }

DEFINE_TEXT_OF(cause_text, REPORT_CAUSES)
DEFINE_TEXT_OF(access_text, MI_ACCESSES)
DEFINE_TEXT_OF(reason_text, MI_REASONS)
DEFINE_TEXT_OF(verdict_text, TRACE_VERDICTS)
DEFINE_TEXT_OF(mechanism_text, MI_MECHANISMS)

void report_begin(uint32_t process, enum report_cause cause, const char *text)
{
    struct report_heading heading = {.cause = cause};
    format_string(heading.text, sizeof heading.text, "%s", text);
    reporting_process = process;
    if (host)
        send(REPORT_HEADING, &heading, sizeof heading, 0);
    else
        console_print("\nremi: %s%s%s\n", cause_text(cause), *text ? ": " : "", text);
}

void report_exception(const struct report_exception *exception)
{
    if (host) {
        send(REPORT_EXCEPTION, exception, sizeof *exception, 0);
        return;
    }
    console_print("  %04X %s %s at 0x%lx\n", exception->id, mi_message_id(exception->id).text,
                  mi_exception_name(exception->id), exception->pc);
    if (exception->machine.access)
        console_print("  %s of 0x%lx\n", access_text(exception->machine.access),
                      exception->machine.address);
    if (exception->machine.reason)
        console_print("  %s\n", reason_text(exception->machine.reason));
}

void report_step(const struct report_step *step)
{
    if (host)
        send(REPORT_STEP, step, sizeof *step, 0);
    else if (step->number)
        console_print("  invocation %u, description %u: %s\n", step->depth, step->number,
                      step->is_reached ? verdict_text(step->verdict)
                                       : "would match, but was never reached");
}

void report_thread(const struct report_thread *thread)
{
    if (host)
        send(REPORT_THREAD, thread, sizeof *thread, 0);
    else
        console_print("  thread %u (addr2line -fe PROGRAM names these addresses):\n", thread->id);
}

void *report_stack_buffer(void)
{
    return host ? host->data + sizeof(struct report_invocation) : NULL;
}

void report_invocation(struct report_invocation invocation, const struct arch_context *context,
                       size_t stack_size)
{
    invocation.pc = arch_instruction(context);
    invocation.psl = (uint32_t)arch_psl_slot(context);
    arch_export_registers(context, invocation.registers);
    if (host)
        send(REPORT_INVOCATION, &invocation, sizeof invocation, stack_size);
    else
        console_print("    #%u at 0x%lx, %s\n", invocation.depth, invocation.pc,
                      invocation.is_internal_handler ? "internal handler"
                                                     : mechanism_text(invocation.mechanism));
}
