/* What the MI layer adds to a thread and to a process. */
#ifndef MI_STATE_H
#define MI_STATE_H

#include "core/stacks.h"
#include "core/thread.h"
#include "mi/invocation.h"
#include "vax/ast.h"
#include "vax/scb.h"

/* An AST or an event on its way to a thread, and the timer that may come first. */
struct mi_ast {
    struct vax_ast queued;
    struct timer timer;
    struct list in_thread;
    struct mi_thread *thread;
    struct mi_activation *activation;
    uint64_t interval;
    uint32_t timer_number; /* 0 if it is no timer's, or the timer was cancelled */
    uint8_t mechanism, argument_count;
    uintptr_t arguments[2];
};

struct mi_thread {
    struct thread thread;
    struct mi_activations activations; /* the process's, kept here to save CALLX a step */
    struct mi_invocation *base;
    struct mi_invocation *last_slot;  /* the last that has memory */
    struct mi_invocation *call_limit; /* CALLX from here on must grow the array, or fail */
    struct stack stacks[VAX_MODES];

    unsigned inner_invocations;   /* those not in user mode */
    unsigned handler_count;       /* external and internal handlers that are active */
    unsigned pdeh_count;          /* the PDEH among them: at most 1 */
    struct mi_transfer *transfer; /* the newest that is waiting for a cleanup to return */
    struct mi_exception *spare_exception;

    struct list asts; /* all that it has, in whatever state */
    unsigned ast_count;

    uintptr_t lock_state; /* the address of its struct remi_lock_state, or 0 */
    uint32_t lock_floor;  /* how many of those locks belong to code that a handler interrupted */
    struct mi_ast lock_release;
};

/* A program that is to run in a given mode. */
struct mi_handler {
    struct mi_activation *activation;
    uint8_t mode;
};

struct mi_program_vector {
    struct mi_activation *activation;
    uint8_t flags; /* VAX_VECTOR_ */
};

struct mi_log_entry {
    uint64_t mark;
    uintptr_t pc;
    uint32_t key, thread;
    uint16_t id, depth;
    uint8_t origin, mode;
};

struct mi_process {
    struct process process;
    struct mi_activations activations;
    struct mi_handler pdeh;
    uint32_t machine_compare; /* its four bytes */
    uint64_t exception_serial;
    unsigned failure_count; /* nonzero once it is on its way to status 134 */
    struct list monitors;
    unsigned monitor_count;
    uint32_t last_timer_number;
    struct mi_program_vector vectors[SCB_VECTORS];
    struct mi_log_entry log[MI_LOG_SIZE];
};

static inline struct mi_thread *mi_thread(void)
{
    return (struct mi_thread *)current_thread();
}

static inline struct mi_process *mi_process_of(const struct mi_thread *thread)
{
    return (struct mi_process *)thread->thread.process;
}

static inline struct mi_process *mi_process(void)
{
    return mi_process_of(mi_thread());
}

static inline struct mi_invocation *mi_newest_of(const struct mi_thread *thread)
{
    return (struct mi_invocation *)thread_context(&thread->thread);
}

#endif
