/*
 * Finds the description that takes an exception. Start at mi_search. It only decides: deliver.c
 * acts.
 *
 * Unlike a C++ throw, the search does not go on to the caller when nothing matches. It does that
 * only where a description says so, by being in the state "resignal".
 */
#include "base/host.h"
#include "mi/exception.h"

/* The longest search compares half a billion IDs. */
#define INVOCATIONS_BETWEEN_STOPS 1024

/*
 * A description lists an ID exactly, by its class (0C00 covers 0C0B), or as 0000 for all (SIG-6).
 */
static bool covers(unsigned listed, unsigned id)
{
    return listed == id || listed == MI_ANY || listed == MI_CLASS(id);
}

static bool lists_id(const struct description *description, unsigned id)
{
    if (covers(description->ids[0], id))
        return true;
    for (unsigned i = 1; i < description->id_count; i++)
        if (covers(description->ids[i], id))
            return true;
    return false;
}

/*
 * Some programs expect a machine exception's four zeros, and others "MCH". A process can have both.
 */
static COLD bool fits_as_mch(const struct description *description,
                             const struct mi_exception_header *exception)
{
    bool fits = mi_process()->zeros_match_mch &&
                exception->compare_length == MI_MACHINE_COMPARE_SIZE &&
                description->compare_length <= MI_MACHINE_COMPARE_SIZE;
    for (int i = 0; fits && i < (int)MI_MACHINE_COMPARE_SIZE; i++)
        fits = !exception->compare[i] &&
               (i >= description->compare_length || description->compare[i] == (uint8_t) "MCH"[i]);
    return fits;
}

/* A compare value narrows a description down: the exception's must begin with it (SIG-7). */
static bool compare_value_fits(const struct description *description,
                               const struct mi_exception_header *exception)
{
    for (int i = 0; i < description->compare_length; i++)
        if (i >= exception->compare_length || description->compare[i] != exception->compare[i])
            return fits_as_mch(description, exception);
    return true;
}

/* What one description makes of an exception. "Ignore" and "defer" are matches too. */
static enum trace_verdict judge(const struct mi_invocation *invocation,
                                const struct description *description, unsigned id,
                                const struct mi_exception_header *exception,
                                const struct mi_branch_point **point)
{
    if (!lists_id(description, id))
        return VERDICT_OTHER_ID;
    if (!compare_value_fits(description, exception))
        return VERDICT_COMPARE_DIFFERS;
    if (description->state == MI_STATE_HANDLE) {
        bool is_branch = description->handler_kind == MI_HANDLER_BRANCH_POINT;
        return is_branch ? mi_find_branch_point(invocation, description->branch_point, point)
                         : VERDICT_MATCHED;
    }
    if (description->state == MI_STATE_RESIGNAL)
        return VERDICT_RESIGNALLED;
    return description->state == MI_STATE_DISABLE ? VERDICT_DISABLED : VERDICT_MATCHED;
}

/* The same, for those who only ask. */
enum trace_verdict mi_judge(const struct mi_invocation *invocation,
                            const struct description *description, unsigned id,
                            const struct mi_exception_header *exception)
{
    const struct mi_branch_point *point;
    return judge(invocation, description, id, exception, &point);
}

/* Each verdict is a line of the trace. */
static enum trace_verdict noted(const struct mi_exception *exception,
                                const struct mi_invocation *invocation, size_t number,
                                enum trace_verdict verdict, bool is_traced)
{
    if (is_traced)
        trace(mi_search, exception->id, mi_key(exception), invocation->activation->entry,
              mi_depth(invocation), number, verdict);
    return verdict;
}

/*
 * Tries the descriptions in their declared order, and stops at one that matches or resignals
 * (SIG-5).
 */
static enum trace_verdict search_invocation(struct mi_exception *exception,
                                            const struct mi_invocation *invocation, size_t first,
                                            const struct description **last, bool is_traced)
{
    if (mi_is_being_cancelled(mi_thread(), invocation))
        return noted(exception, invocation, 0, VERDICT_BEING_CANCELLED, is_traced);
    const struct description *descriptions = mi_descriptions(invocation);
    for (size_t index = first; index < invocation->activation->description_count; index++) {
        *last = &descriptions[index];
        enum trace_verdict verdict =
            judge(invocation, *last, exception->id, &exception->header, &exception->branch_point);
        noted(exception, invocation, index + 1, verdict, is_traced);
        if (likely(verdict == VERDICT_MATCHED || verdict == VERDICT_RESIGNALLED))
            return verdict;
    }
    return noted(exception, invocation, 0, VERDICT_NO_MATCH, is_traced && mi_depth(invocation));
}

static const struct description *found(struct mi_exception *exception, struct mi_invocation *target,
                                       const struct description *match)
{
    exception->target = target;
    return exception->match = match;
}

/*
 * The base entry has no descriptions, so a search that is resignalled all the way down ends there.
 */
static const struct description *search(struct mi_exception *exception, bool is_traced)
{
    struct mi_invocation *invocation = exception->start;
    const struct description *last = NULL;
    enum trace_verdict verdict =
        search_invocation(exception, invocation, exception->first_description, &last, is_traced);
    if (likely(verdict == VERDICT_MATCHED))
        return found(exception, invocation, last);
    while (verdict == VERDICT_RESIGNALLED || verdict == VERDICT_BEING_CANCELLED) {
        if (unlikely(mi_depth(invocation) % INVOCATIONS_BETWEEN_STOPS == 0))
            vax_heed_stop();
        verdict = search_invocation(exception, --invocation, 0, &last, is_traced);
    }
    if (verdict == VERDICT_MATCHED)
        return found(exception, invocation, last);
    bool is_past_all = invocation->mechanism == MI_BY_BASE && invocation != exception->entered;
    return found(exception, is_past_all ? NULL : invocation, NULL);
}

/*
 * These set the exception's target and match, and give the match. The first records every verdict.
 */
HOT const struct description *mi_search(struct mi_exception *exception)
{
    return search(exception, true);
}

const struct description *mi_search_untraced(struct mi_exception *exception)
{
    return search(exception, false);
}

/*
 * With no match it goes to the PDEH, the process default exception handler (SIG-8). SIGEXCP can ask
 * for it to be ignored instead, but that does not hold once it has reached the base entry (SIG-3,
 * SIG-11).
 */
bool mi_is_for_pdeh(const struct mi_exception *exception)
{
    return !exception->match &&
           !(exception->skips_pdeh && exception->target && mi_depth(exception->target));
}
