/*
 * What delivery adds while some invocation is in an inner mode (INV-10). Outer code never runs on
 * top of the inner work that raised an exception, so that work is cancelled first, and the
 * exception recurs at the CHMx that began it. Start at mi_deliver_across_modes.
 *
 *     base | main | A        | service   | B             main's description takes B's exception:
 *            user   at CHME    executive   executive     B and service end, and it recurs in A
 */
#include "mi/exception.h"

/*
 * Where control must go back to before code of `mode` may see the exception: the CHMx under
 * the oldest inner invocation that raised or resignalled it. The newest, if there is no such one.
 */
static struct mi_invocation *outside_inner_modes(const struct mi_exception *exception,
                                                 unsigned mode)
{
    struct mi_invocation *inner = (exception->target ? exception->target : mi_thread()->base) + 1;
    while (inner <= exception->entered && mi_mode(inner) >= mode)
        inner++;
    if (inner > exception->entered)
        inner = mi_newest();
    while (mi_mode(inner) < mode)
        inner--;
    return inner;
}

/*
 * The exception recurs at the CHMx, and tells nothing of where it was before. A signal that was
 * aimed outward keeps its source, which has ended by now and so reads as null (RET-5).
 */
static void recur(struct mi_transfer *transfer)
{
    struct mi_exception *exception = transfer->exception;
    struct mi_invocation *source = mi_newest();
    if (!exception->is_aimed_outward)
        mi_set_source(exception);
    if (exception->origin != ORIGIN_SIGEXCP)
        exception->fault.address = 0;
    if (exception->entered > source)
        exception->entered = source;
    if (exception->start > source) {
        exception->start = source;
        exception->first_description = 0;
    }
    if (exception->target > source)
        exception->target = source;
    transfer->then(exception);
}

/*
 * Calls `then` once code of this mode may see the exception: now, or after the inner work's exits.
 */
void mi_get_out_to_mode(struct mi_exception *exception, unsigned mode, mi_next_step *then)
{
    struct mi_invocation *destination = outside_inner_modes(exception, mode);
    if (destination == mi_newest()) {
        then(exception);
        return;
    }
    mi_trace_outcome(exception, OUTCOME_LEAVES_MODE);
    mi_transfer(&(struct mi_transfer){destination, recur, .exception = exception, .then = then});
}

/*
 * An outer mode may aim a signal past an inner invocation, but may not have it cancelled that way.
 */
static bool would_cancel_inner_work(const struct mi_exception *exception)
{
    const struct description *description = exception->match;
    const struct mi_handler *pdeh = &mi_process()->pdeh;
    if (mi_is_for_pdeh(exception) && !pdeh->activation)
        return false;
    const struct mi_invocation *spared = outside_inner_modes(
        exception, mi_is_for_pdeh(exception) ? pdeh->mode : mi_mode(exception->target));
    if (spared < exception->entered || (description && description->state == MI_STATE_HANDLE &&
                                        description->handler_kind != MI_HANDLER_EXTERNAL))
        spared = exception->entered;
    return mi_has_inner_between(spared, mi_newest(), vax_current_mode());
}

bool mi_may_get_out_to_user(const struct mi_exception *exception)
{
    const struct mi_invocation *spared = outside_inner_modes(exception, VAX_USER);
    return !mi_has_inner_between(spared < exception->entered ? exception->entered : spared,
                                 mi_newest(), vax_current_mode());
}

static bool is_passed_over(const struct mi_exception *exception)
{
    return exception->match ? exception->match->state != MI_STATE_HANDLE
                            : !mi_is_for_pdeh(exception);
}

/* The search is done. This calls `act` when, and if, the modes allow. */
void mi_deliver_across_modes(struct mi_exception *exception, mi_next_step *act)
{
    if (exception->is_aimed_outward && is_passed_over(exception)) {
        act(exception); /* no outer code has to run, so no inner work has to end */
        return;
    }
    if (would_cancel_inner_work(exception)) {
        mi_trace_outcome(exception, OUTCOME_FORBIDDEN);
        mi_free_exception(mi_thread(), exception);
        exception = mi_allocate_exception(mi_thread());
        if (!exception) {
            mi_fail_for_lack_of_room();
            return;
        }
        mi_announce_fault(exception, FAULT(MI_GROUP_ACCESS), ORIGIN_INSTRUCTION);
        mi_search(exception);
    }
    if (mi_is_for_pdeh(exception))
        act(exception); /* the PDEH has a mode of its own to get out to */
    else
        mi_get_out_to_mode(exception, mi_mode(exception->target), act);
}
