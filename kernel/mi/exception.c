#include "mi/exception.h"
#include "base/trace.h"

struct mi_exception *mi_new_exception(void)
{
    struct mi_exception *exception = object_allocate(sizeof *exception, URGENT);
    if (exception)
        exception->large_data = NULL;
    return exception;
}

ALWAYS_INLINE void mi_describe_fault(struct mi_exception *exception, struct fault fault)
{
    uint32_t compare = mi_process()->machine_compare;
    exception->fault = fault;
    exception->skips_pdeh = exception->is_aimed_outward = false;
    exception->header.compare_length = sizeof compare;
    __builtin_memcpy(exception->header.compare, &compare, sizeof compare);
}

void mi_spell_out(struct mi_exception *exception)
{
    struct mi_exception_header *header = &exception->header;
    mi_store_key(header->key, mi_key(exception));
    if (exception->origin == ORIGIN_SIGEXCP)
        return;
    struct mi_machine_data data = mi_machine_data(exception);
    size_t length = (size_t)header->compare_length;
    header->size =
        (int32_t)(sizeof *header + (data.address || data.access || data.reason ? sizeof data : 0));
    header->id[0] = (uint8_t)(exception->id >> 8);
    header->id[1] = (uint8_t)exception->id;
    memset(header->compare + length, 0, sizeof header->compare - length);
    __builtin_memcpy(exception->small_data, &data, sizeof data);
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
    static const struct mi_exception *volatile last_raised __attribute__((used));
    last_raised = exception;
}

static COLD void trace_signal(const struct mi_exception *exception)
{
    struct mi_machine_data machine = mi_machine_data(exception);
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
