/* Delivery: from an exception that has been raised to whatever its description calls for. */
#ifndef MI_DELIVER_H
#define MI_DELIVER_H

#include "mi/exception.h"

/* Searches from its start, and acts. It takes the exception over. */
void mi_deliver(struct mi_exception *exception);

/* A machine exception in the newest invocation (MCH-1). */
void mi_raise(struct fault fault, enum trace_origin origin);

/* RTN-10. After the RTX of a function that has returned in C, there is no next instruction. */
static inline bool mi_can_resume(struct arch_context *context)
{
    if (arch_is_at_call(context))
        return context->pc != current_thread()->process->stubs.returned;
    return arch_can_resume(context);
}

#endif
