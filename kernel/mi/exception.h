/* One exception, from when it is raised until the last invocation that holds it lets go. */
#ifndef MI_EXCEPTION_H
#define MI_EXCEPTION_H

#include "mi/state.h"
#include <remi/events.h>

struct mi_exception {
    struct mi_exception_header header; /* `size` counts the specific data; see mi_spell_out */
    uint8_t *large_data;               /* null if the specific data fits small_data */
    uint64_t serial;                   /* its key is the low half */
    uint8_t origin;                    /* enum trace_origin */
    union {
        uint16_t id;
        struct fault fault; /* a machine exception's, which starts with the ID too */
    };

    /* Its source. */
    uint8_t mode;
    uint16_t source_depth;
    uint64_t source_mark;
    const struct mi_activation *source_program;
    uintptr_t pc;

    /* The search. */
    bool skips_pdeh;
    bool is_aimed_outward; /* a SIGEXCP whose target is in a less privileged mode than its issuer */
    uint8_t first_description;       /* from 0 */
    struct mi_invocation *entered;   /* the first invocation that was ever searched */
    struct mi_invocation *start;     /* the first since the last resignal */
    struct mi_invocation *target;    /* the last; null if it was resignalled past them all */
    const struct description *match; /* among the target's; null for the PDEH */
    const struct mi_branch_point *branch_point; /* where the match goes, if to a branch point */
    uintptr_t target_pc; /* not for an external handler, since its target has not moved */

    /* Its handler. */
    bool keeps_data;
    uint32_t outer_lock_floor;
    struct mi_invocation *enabler;
    struct mi_exception *outer;      /* the internal handler that this one interrupted */
    struct arch_context interrupted; /* what an internal handler took the invocation from */
    struct arch_fpu fpu;

    uint8_t small_data[96];
};

static inline uint32_t mi_key(const struct mi_exception *exception)
{
    return (uint32_t)exception->serial;
}

static inline size_t mi_data_size(const struct mi_exception *exception)
{
    return (size_t)exception->header.size - sizeof exception->header;
}

static inline uint8_t *mi_data(struct mi_exception *exception)
{
    return exception->large_data ? exception->large_data : exception->small_data;
}

COLD struct mi_exception *mi_new_exception(void);

/* Each thread keeps the last one that it freed, so that the usual exception allocates nothing. */
static inline struct mi_exception *mi_allocate_exception(struct mi_thread *thread)
{
    struct mi_exception *exception = thread->spare_exception;
    thread->spare_exception = NULL;
    return likely(exception) ? exception : mi_new_exception();
}

static inline void mi_free_exception(struct mi_thread *thread, struct mi_exception *exception)
{
    if (unlikely(exception->large_data)) {
        object_free(exception->large_data);
        exception->large_data = NULL;
    }
    if (thread->spare_exception)
        object_free(exception);
    else
        thread->spare_exception = exception;
}

/* Makes it a machine exception, with only as much of a header as the search needs. */
void mi_describe_fault(struct mi_exception *exception, struct fault fault);

/* Completes the header and the specific data, for someone who is about to read them. */
void mi_spell_out(struct mi_exception *exception);

static inline struct mi_machine_data mi_machine_data(const struct mi_exception *exception)
{
    struct fault fault = exception->origin == ORIGIN_SIGEXCP ? NO_FAULT : exception->fault;
    return (struct mi_machine_data){fault.address, fault.access, (uint8_t)fault.reason, {0}};
}

static inline void mi_store_key(uint8_t field[4], uint32_t key)
{
    for (int i = 3; i >= 0; i--, key >>= 8)
        field[i] = (uint8_t)key;
}

/* Makes the newest invocation the source. */
void mi_set_source(struct mi_exception *exception);

/* For an exception with its header and data: sets the source, gives it a key, and logs it. */
void mi_announce(struct mi_exception *exception, enum trace_origin origin);

/* For a debugger to stop at. It is called for each exception while exceptions are traced. */
void mi_debugger_hook(const struct mi_exception *exception);

#endif
