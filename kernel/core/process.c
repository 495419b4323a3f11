/* The list of processes, and what is left of one after it has ended. */
#include "base/host.h"
#include "core/thread.h"

struct list all_processes;
size_t process_count;

void process_register(struct process *process, struct process *parent)
{
    static uint32_t last_id;
    process->id = ++last_id;
    process->parent = parent;
    list_append(&all_processes, &process->link);
    process_count++;
    if (host)
        host_call((struct channel_call){CHANNEL_NEW_PROCESS, parent ? parent->id : 0,
                                        .a = process->id, .b = process->image});
}

struct process *process_find_child(const struct process *parent, uintptr_t id)
{
    list_for_each(&all_processes, struct process, process, link)
        if (process->id == id && process->parent == parent)
            return process;
    return NULL;
}

void process_free(struct process *process)
{
    list_remove(&process->link);
    process_count--;
    object_free(process);
}

/* Children outlive their parent, but nobody is left to ask after them. */
void process_end(struct process *process)
{
    space_destroy(&process->space);
    if (host)
        host_call((struct channel_call){.operation = CHANNEL_END_PROCESS, .process = process->id});
    list_for_each(&all_processes, struct process, child, link) {
        if (child->parent != process)
            continue;
        child->parent = NULL;
        if (child->has_ended)
            process_free(child);
    }
    process->has_ended = true;
    scheduler_wake_all(&process->waiters, -REMI_EINTR);
    if (!process->parent)
        process_free(process);
}
