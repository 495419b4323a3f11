/* Ending the newest invocation, or its newest internal handler, once no cleanup is left to run. */
#ifndef MI_POP_H
#define MI_POP_H

#include "mi/exception.h"

/* What to run when an invocation ends: its return handler, its exit, or a cancel handler. */
struct mi_cleanup {
    struct mi_cleanup *next;
    struct mi_activation *activation;
    struct mi_arguments *arguments;
    enum mi_mechanism mechanism;
};

/* Control on its way to an older invocation. It waits here while each cleanup runs. */
struct mi_transfer {
    struct mi_invocation *destination;
    void (*arrive)(struct mi_transfer *); /* called once the destination is the newest */

    /* For `arrive`, which takes over the exception and the arguments. */
    struct mi_exception *exception;
    struct mi_arguments *arguments;
    struct mi_activation *activation;
    uint64_t values[2];
    struct arch_context registers;

    uintptr_t user_sp; /* if not 0, cleanups leave all of the user stack above this alone */
    struct mi_transfer *outer;
    struct mi_invocation *cleanup; /* the one that it waits for */
};

void mi_pop(void);

/* The last step of that, and the only one for an invocation that holds nothing. */
static inline struct arch_context *mi_unlink(void)
{
    struct mi_invocation *invocation = mi_newest();
    invocation->activation->invocation_count--;
    return this_cpu()->context = &invocation[-1].context;
}

static inline void mi_end_handling(struct mi_thread *thread, const struct mi_exception *exception)
{
    thread->handler_count--;
    thread->lock_floor = exception->outer_lock_floor;
}

/* The context that the handler interrupted comes back. It is the caller's to resume or abandon. */
void mi_end_internal_handler(struct mi_invocation *invocation);

/* Ends the handler, but lets its own code go on. */
void mi_unstack_internal_handler(struct mi_invocation *invocation);

/* Before the newest invocation goes on elsewhere: ends its internal handlers after `serial`. */
void mi_abandon_since(uint64_t serial);

/* Frees the cleanup at `*link` and takes it off its list. */
void mi_remove_cleanup(struct mi_cleanup **link);

/* Frees what all a thread's invocations hold, with no effect on the machine. */
void mi_discard_invocations(struct mi_thread *thread, struct mi_invocation *newest);

#endif
