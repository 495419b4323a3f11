/* Threads: their stacks, and the kernel memory that holds their contexts. */
#ifndef CORE_THREAD_H
#define CORE_THREAD_H

#include "base/memory.h"
#include "core/clock.h"
#include "core/process.h"
#include "vax/thread.h"
#include <remi/report.h>

/* Each thread has this many of the kernel's addresses, which get memory as they are needed. */
#define THREAD_AREA_SIZE (16UL << 20)

struct thread {
    struct vax_thread vax;
    struct process *process;
    struct arch_context *context; /* its current one, while it is not running */
    uint32_t id;
    enum thread_state state;
    unsigned stack_slot;
    char *area, *area_end;
    struct list in_process;
    struct list in_queue; /* of those that are ready, or that wait for the same thing */
    struct timer timeout;
    uintptr_t waits_on;
    struct arch_thread machine;
};

extern size_t thread_count;

static inline struct thread *current_thread(void)
{
    return (struct thread *)this_cpu()->thread;
}

static inline struct space *current_space(void)
{
    return &current_thread()->process->space;
}

static inline struct arch_context *thread_context(const struct thread *thread)
{
    return thread == current_thread() ? this_cpu()->context : thread->context;
}

/* The caller has checked thread_count against REMI_THREADS_MAX. The thread starts out zeroed. */
void thread_initialize(struct thread *thread, struct process *process);

/* Adds a zeroed page to the area. */
bool thread_grow_area(struct thread *thread, enum urgency urgency);

/* Undoes thread_initialize, for a thread that is not running. */
void thread_release(struct thread *thread);

#endif
