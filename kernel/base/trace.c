#include "base/trace.h"
#include "arch/inline.h"

uint32_t trace_classes;

void trace_flush(void)
{
    if (trace_classes && host->event_count)
        host_call((struct channel_call){.operation = CHANNEL_FLUSH});
}

struct trace_event *trace_begin(enum trace_type type)
{
    if (unlikely(host->event_count >= CHANNEL_EVENTS))
        trace_flush();
    const struct cpu *cpu = this_cpu();
    struct trace_event *event = &host->events[host->event_count];
    event->time = arch_ticks();
    event->pc = arch_instruction(cpu->context);
    event->thread = cpu->thread_id;
    event->image = cpu->image;
    event->psl = cpu->service_psl ? cpu->service_psl : cpu->context->psl;
    event->depth = cpu->context->depth;
    event->type = (uint16_t)type;
    return event;
}
