#include "mi/deliver.h"
#include "base/trace.h"
#include "mi/cancel.h"
#include "mi/pass_over.h"
#include "mi/ending.h"
#include "mi/monitors.h"
#include "mi/handlers.h"
#include "mi/own_descriptions.h"
#include "mi/search.h"

static void note(const struct mi_exception *exception, enum trace_outcome outcome)
{
    trace(mi_outcome, exception->id, mi_key(exception), outcome);
}

/* Cancels down to the destination, and has `arrive` go on with the exception from there. */
static COLD void carry(struct mi_exception *exception, struct mi_invocation *destination,
                       void (*arrive)(struct mi_transfer *))
{
    mi_transfer(&(struct mi_transfer){destination, arrive, .exception = exception});
}

/*
 * INV-10. Where control must go back to before code of `mode` may see the exception: the CHMx under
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
static struct mi_exception *recur(const struct mi_transfer *transfer)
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
    return exception;
}

/* False if it has to leave inner modes first. Then `arrive` is called, now or after their exits. */
static COLD bool is_within_mode(struct mi_exception *exception, unsigned mode,
                                void (*arrive)(struct mi_transfer *))
{
    struct mi_invocation *destination = outside_inner_modes(exception, mode);
    if (destination == mi_newest())
        return true;
    note(exception, OUTCOME_LEAVES_MODE);
    carry(exception, destination, arrive);
    return false;
}

static void enter_pdeh(struct mi_exception *exception, struct mi_handler pdeh)
{
    exception->match = NULL;
    exception->keeps_data = true;
    exception->enabler = mi_newest();
    mi_enter_external(exception, pdeh, MI_BY_PDEH);
}

/* An exit that ran on the way may have changed the PDEH. */
static void arrive_at_pdeh(struct mi_transfer *transfer)
{
    struct mi_exception *exception = recur(transfer);
    struct mi_handler pdeh = mi_process()->pdeh;
    if (pdeh.activation && pdeh.mode <= vax_current_mode())
        enter_pdeh(exception, pdeh);
    else
        mi_fail(CAUSE_UNHANDLED, exception, "");
}

/* SIG-17 and INV-11. */
static COLD void go_to_pdeh(struct mi_exception *exception, const char *why)
{
    struct mi_handler pdeh = mi_process()->pdeh;
    if (mi_thread()->pdeh_count || !pdeh.activation)
        mi_fail(mi_thread()->pdeh_count ? CAUSE_IN_PDEH : CAUSE_UNHANDLED, exception, why);
    else if (is_within_mode(exception, pdeh.mode, arrive_at_pdeh))
        enter_pdeh(exception, pdeh);
}

/* While exits ran, the target may have got its own copy of the descriptions that were searched. */
static size_t match_index(const struct mi_exception *exception)
{
    const struct mi_activation *program = exception->target->activation;
    size_t index = (size_t)(exception->match - program->descriptions);
    bool is_shared =
        exception->match >= program->descriptions && index < program->description_count;
    return is_shared ? index : (size_t)(exception->match - exception->target->own_descriptions);
}

/* SIG-12: the first exception stays until it is tested. False without memory. */
static bool defer(struct mi_exception *exception)
{
    size_t index = match_index(exception);
    struct description *descriptions = mi_own_descriptions(exception->target);
    if (!descriptions)
        return false;
    note(exception, OUTCOME_DEFERRED);
    if (descriptions[index].deferred)
        mi_free_exception(mi_thread(), exception);
    else
        descriptions[index].deferred = exception;
    return true;
}

/* SIG-9, SIG-15 and MCH-7: the interrupted invocation goes on. */
static COLD void pass_over(struct mi_exception *exception, enum mi_condition condition)
{
    struct arch_context *context = &mi_newest()->context;
    bool was_signalled = exception->origin == ORIGIN_SIGEXCP;
    if (!mi_can_resume(context)) {
        note(exception, OUTCOME_NOT_RESUMABLE);
        go_to_pdeh(exception,
                   "it cannot be ignored or deferred, since its instruction cannot be resumed");
        return;
    }
    if (condition == MI_IGNORED) {
        note(exception, OUTCOME_IGNORED);
        mi_free_exception(mi_thread(), exception);
    } else if (!defer(exception)) {
        note(exception, OUTCOME_NOT_INVOKED);
        go_to_pdeh(exception, "there is no memory to defer it");
        return;
    }
    if (was_signalled)
        mi_resume_with_condition(condition);
    else
        arch_resume(context);
}

/* INV-7 */
static COLD void fail_to_invoke(struct mi_exception *exception)
{
    note(exception, OUTCOME_NOT_INVOKED);
    mi_signal_failure_to_invoke(exception->match->handler);
    go_to_pdeh(exception,
               "its external handler is not an MI_PROGRAM that the enabler's mode may run");
}

static ALWAYS_INLINE void enter_enabler(struct mi_exception *exception)
{
    if (exception->match->handler_kind == MI_HANDLER_BRANCH_POINT)
        mi_take_branch_point(exception);
    else
        mi_enter_internal(exception);
}

static void arrive_at_enabler(struct mi_transfer *transfer)
{
    enter_enabler(transfer->exception);
}

/* Does what the matching description says. `mode` is the enabler's. */
static ALWAYS_INLINE void obey(struct mi_exception *exception, unsigned mode)
{
    const struct description *description = exception->match;
    struct mi_invocation *enabler = exception->target;
    exception->enabler = enabler;
    exception->keeps_data = description->keeps_data;

    bool handles = description->state == MI_STATE_HANDLE;
    if (handles && description->handler_kind == MI_HANDLER_EXTERNAL) {
        if (likely(description->external && description->external->mode >= mode))
            mi_enter_external(exception, (struct mi_handler){description->external, (uint8_t)mode},
                              MI_BY_HANDLER);
        else
            fail_to_invoke(exception);
        return;
    }
    exception->target_pc = arch_instruction(&enabler->context);
    if (!handles)
        pass_over(exception, description->state == MI_STATE_DEFER ? MI_DEFERRED : MI_IGNORED);
    else if (mi_cancel_at_once(enabler))
        enter_enabler(exception);
    else
        carry(exception, enabler, arrive_at_enabler);
}

static COLD void act(struct mi_exception *exception)
{
    if (exception->match)
        obey(exception, mi_mode(exception->target));
    else
        pass_over(exception, MI_IGNORED);
}

static void arrive_to_act(struct mi_transfer *transfer)
{
    act(recur(transfer));
}

/* SIG-3, SIG-8 and SIG-11: the option holds only where an invocation had no match. */
static bool is_for_pdeh(const struct mi_exception *exception)
{
    return !exception->match &&
           !(exception->skips_pdeh && exception->target && mi_depth(exception->target));
}

/* INV-10: a signal aimed past an inner invocation may not end by cancelling it. */
static bool would_cancel_inner_work(const struct mi_exception *exception)
{
    const struct description *description = exception->match;
    const struct mi_handler *pdeh = &mi_process()->pdeh;
    if (is_for_pdeh(exception) && !pdeh->activation)
        return false;
    const struct mi_invocation *spared = outside_inner_modes(
        exception, is_for_pdeh(exception) ? pdeh->mode : mi_mode(exception->target));
    if (spared < exception->entered || (description && description->state == MI_STATE_HANDLE &&
                                        description->handler_kind != MI_HANDLER_EXTERNAL))
        spared = exception->entered;
    return mi_has_inner_between(spared, mi_newest(), vax_current_mode());
}

/* Makes the exception a new one of the machine's, in the newest invocation. */
static ALWAYS_INLINE void prepare_machine_exception(struct mi_exception *exception,
                                                    struct fault fault, enum trace_origin origin)
{
    mi_describe_fault(exception, fault);
    mi_announce(exception, origin);
    exception->entered = exception->start = mi_newest();
    exception->first_description = 0;
}

static bool is_passed_over(const struct mi_exception *exception)
{
    return exception->match ? exception->match->state != MI_STATE_HANDLE : !is_for_pdeh(exception);
}

/* What is left when no description matched, or when more than one mode is involved. */
static COLD void deliver_with_care(struct mi_exception *exception)
{
    if (exception->is_aimed_outward && is_passed_over(exception)) {
        act(exception); /* no outer code has to run, so no inner work has to end (INV-10) */
        return;
    }
    if (mi_thread()->inner_invocations && would_cancel_inner_work(exception)) {
        note(exception, OUTCOME_FORBIDDEN);
        object_free(exception->large_data);
        exception->large_data = NULL;
        prepare_machine_exception(exception, FAULT(MI_GROUP_ACCESS), ORIGIN_INSTRUCTION);
        mi_search(exception);
    }
    if (is_for_pdeh(exception))
        go_to_pdeh(exception, "");
    else if (is_within_mode(exception, mi_mode(exception->target), arrive_to_act))
        act(exception);
}

ALWAYS_INLINE void mi_deliver(struct mi_exception *exception)
{
    mi_search(exception);
    if (likely(exception->match && !mi_thread()->inner_invocations))
        obey(exception, VAX_USER);
    else
        deliver_with_care(exception);
}

void mi_raise(struct fault fault, enum trace_origin origin)
{
    struct mi_exception *exception = mi_allocate_exception(mi_thread());
    if (unlikely(!exception)) {
        mi_fail_for_lack_of_room();
        return;
    }
    prepare_machine_exception(exception, fault, origin);
    mi_deliver(exception);
}
