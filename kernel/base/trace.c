/* Puts trace events in the buffer that the host shares, and hands it over when it is full. */
#include "arch/inline.h"
#include "base/host.h"

uint32_t trace_classes;

void trace_flush(void)
{
    if (trace_classes && host->event_count)
        host_call((struct channel_call){.operation = CHANNEL_FLUSH});
}

/* Two pairs of fields lie side by side at both ends, and each is copied as one word. */
_Static_assert(offsetof(struct cpu, image) == offsetof(struct cpu, thread_id) + 4, "thread, image");
_Static_assert(offsetof(struct arch_context, depth) == offsetof(struct arch_context, psl) + 4,
               "psl, depth");

#define FIELD(pointer, name) ((char *)(pointer) + offsetof(__typeof__(*(pointer)), name))

static struct trace_event *fill_in_header(enum trace_type type)
{
    const struct cpu *cpu = this_cpu();
    const struct arch_context *context = cpu->context;
    struct trace_event *event = __builtin_assume_aligned(&host->events[host->event_count], 16);
    event->time = arch_ticks();
    event->pc = arch_instruction(context);
    __builtin_memcpy(FIELD(event, thread), FIELD(cpu, thread_id), sizeof(uint64_t));
    __builtin_memcpy(FIELD(event, psl), FIELD(context, psl), sizeof(uint64_t));
    event->type = (uint16_t)type;
    if (unlikely(cpu->service_psl))
        event->psl = cpu->service_psl;
    return event;
}

static COLD struct trace_event *flush_and_begin(enum trace_type type)
{
    trace_flush();
    return fill_in_header(type);
}

HOT struct trace_event *trace_begin(enum trace_type type)
{
    return likely(host->event_count < CHANNEL_EVENTS) ? fill_in_header(type)
                                                      : flush_and_begin(type);
}
