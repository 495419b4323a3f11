#include "mi/monitors.h"
#include "base/trace.h"
#include "mi/ast_queue.h"
#include "mi/operands.h"

/* A thread has at most one for each event and mode. */
struct monitor {
    struct list link;
    struct mi_thread *thread;
    struct mi_handler handler;
    uint32_t id;
    struct mi_ast *ast; /* only while an event is being signalled */
};

/* Reaches every monitor, or none. Returns how many, or -1. */
static int signal_event(uint32_t id, uint64_t data)
{
    struct list *monitors = &mi_process()->monitors;
    int count = 0;
    bool has_all = true;
    list_for_each(monitors, struct monitor, monitor, link) {
        monitor->ast = monitor->id == id
                           ? mi_create_ast(monitor->thread, monitor->handler, MI_BY_EVENT)
                           : NULL;
        count += monitor->id == id;
        has_all &= monitor->id != id || monitor->ast;
    }
    trace(mi_event, id, data, has_all ? (uint64_t)count : 0);
    list_for_each(monitors, struct monitor, monitor, link) {
        struct mi_ast *ast = monitor->ast;
        if (ast && has_all) {
            ast->argument_count = 2;
            ast->arguments[0] = id;
            ast->arguments[1] = data;
            mi_queue_ast(ast);
        } else if (ast) {
            mi_free_ast(ast);
        }
    }
    return has_all ? count : -1;
}

struct fault mi_sigevt(uintptr_t template)
{
    struct mi_event event;
    TRY(mi_read_template_slowly(&event, template, sizeof event));
    if (event.reserved)
        return FAULT(MI_TEMPLATE_INVALID);
    int count = signal_event(event.id, event.data);
    return count < 0 ? FAULT(MI_MACHINE_STORAGE) : answer((uint64_t)count);
}

void mi_signal_failure_to_invoke(uintptr_t program)
{
    signal_event(MI_EVENT_FAILURE_TO_INVOKE, program);
}

static void end_monitor(struct monitor *monitor)
{
    mi_process_of(monitor->thread)->monitor_count--;
    list_remove(&monitor->link);
    object_free(monitor);
}

static struct monitor *find_own_monitor(uint32_t id)
{
    list_for_each(&mi_process()->monitors, struct monitor, monitor, link)
        if (monitor->id == id && monitor->thread == mi_thread() &&
            monitor->handler.mode == vax_current_mode())
            return monitor;
    return NULL;
}

static struct fault add_monitor(uint32_t id, struct mi_activation *activation)
{
    struct mi_process *process = mi_process();
    if (process->monitor_count >= REMI_MONITORS_MAX)
        return FAULT(MI_MACHINE_STORAGE);
    struct monitor *monitor = object_allocate(sizeof *monitor, ORDINARY);
    if (!monitor)
        return OUT_OF_MEMORY;
    *monitor = (struct monitor){
        .thread = mi_thread(), .handler = {activation, (uint8_t)vax_current_mode()}, .id = id};
    list_append(&process->monitors, &monitor->link);
    process->monitor_count++;
    return answer(0);
}

struct fault mi_mnevt(uintptr_t template)
{
    struct mi_event_monitor request;
    struct mi_activation *activation = NULL;
    TRY(mi_read_template_slowly(&request, template, sizeof request));
    if (request.reserved)
        return FAULT(MI_TEMPLATE_INVALID);
    if (request.handler)
        TRY(mi_program_operand((uintptr_t)request.handler, &activation));

    struct monitor *monitor = find_own_monitor(request.id);
    if (!monitor)
        return activation ? add_monitor(request.id, activation) : answer(0);
    if (activation)
        monitor->handler.activation = activation;
    else
        end_monitor(monitor);
    return answer(0);
}

void mi_end_monitors(const struct mi_thread *thread)
{
    list_for_each(&mi_process_of(thread)->monitors, struct monitor, monitor, link)
        if (monitor->thread == thread)
            end_monitor(monitor);
}
