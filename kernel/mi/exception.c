#include "mi/exception.h"
#include "base/trace.h"

ALWAYS_INLINE void mi_describe_fault(struct mi_exception *exception, struct fault fault)
{
    struct mi_exception_header *header = &exception->header;
    *header = (struct mi_exception_header){
        .size = sizeof *header,
        .id = {(uint8_t)(fault.id >> 8), (uint8_t)fault.id},
        .compare_length = sizeof mi_process()->machine_compare,
    };
    __builtin_memcpy(header->compare, mi_process()->machine_compare,
                     sizeof mi_process()->machine_compare);
    exception->id = fault.id;
    exception->vector = fault.vector;
    exception->skips_pdeh = false;
    exception->machine = (struct mi_machine_data){fault.address, fault.access, fault.reason, {0}};
    if (fault.address || fault.access || fault.reason)
        header->size += sizeof exception->machine;
}

ALWAYS_INLINE void mi_set_source(struct mi_exception *exception)
{
    const struct mi_invocation *source = mi_newest();
    exception->mode = (uint8_t)mi_mode(source);
    exception->source_depth = (uint16_t)mi_depth(source);
    exception->source_mark = source->mark;
    exception->source_program = source->activation;
    exception->pc = arch_instruction(&source->context);
}

__attribute__((noinline, used)) void mi_debugger_hook(const struct mi_exception *exception)
{
    __asm__ volatile("" : : "r"(exception) : "memory");
}

static COLD void trace_signal(const struct mi_exception *exception)
{
    struct mi_machine_data machine = {0};
    if (exception->origin != ORIGIN_SIGEXCP)
        machine = exception->machine;
    trace(mi_signal, exception->id, mi_key(exception), exception->origin, machine.address,
          machine.access, machine.reason);
    mi_debugger_hook(exception);
}

ALWAYS_INLINE void mi_announce(struct mi_exception *exception, enum trace_origin origin)
{
    struct mi_process *process = mi_process();
    do
        exception->serial = ++process->exception_serial;
    while (unlikely(mi_key(exception) == 0));
    exception->origin = (uint8_t)origin;
    mi_set_source(exception);

    process->log[exception->serial % MI_LOG_SIZE] = (struct mi_log_entry){
        .mark = exception->source_mark,
        .pc = exception->pc,
        .key = mi_key(exception),
        .thread = this_cpu()->thread_id,
        .id = exception->id,
        .depth = exception->source_depth,
        .origin = exception->origin,
        .mode = exception->mode,
    };
    if (unlikely(trace_classes & TRACE_EXCEPTIONS))
        trace_signal(exception);
}
