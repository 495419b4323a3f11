/* Taking control to an older invocation, and running the cleanups of those on the way (INV-6). */
#ifndef MI_CANCEL_H
#define MI_CANCEL_H

#include "mi/pop.h"

/*
 * Ends invocations until the destination is the newest, and then calls `arrive`. If it comes to a
 * cleanup, it starts that and returns, and a copy of the transfer goes on when the cleanup is done.
 */
void mi_transfer(struct mi_transfer *transfer);

/* For a cleanup that returns: gives back the transfer that waited for it. */
struct mi_transfer mi_take_back_transfer(struct mi_invocation *cleanup);

/* The same steps for as long as no cleanup is met. False if the rest needs mi_transfer. */
static ALWAYS_INLINE bool mi_cancel_at_once(const struct mi_invocation *destination)
{
    while (mi_newest() != destination) {
        if (unlikely(mi_newest()->cleanups))
            return false;
        mi_pop();
    }
    return true;
}

/* It is past saving: a transfer to an older invocation is only waiting for a cleanup. */
static inline bool mi_is_being_cancelled(const struct mi_thread *thread,
                                         const struct mi_invocation *invocation)
{
    for (const struct mi_transfer *transfer = thread->transfer; unlikely(transfer);
         transfer = transfer->outer)
        if (transfer->destination < invocation && invocation < transfer->cleanup)
            return true;
    return false;
}

/* Whether an invocation between the two is more privileged than `mode` (INV-10). */
bool mi_has_inner_between(const struct mi_invocation *older, const struct mi_invocation *newer,
                          unsigned mode);

/* For an invocation that ends by its own act: only its return handler is left to run (RTX-7). */
void mi_mark_returning(struct mi_invocation *invocation, int16_t point);

#endif
