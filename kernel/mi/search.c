#include "mi/search.h"
#include "base/trace.h"
#include "mi/branch_points.h"
#include "mi/cancel.h"
#include "vax/interrupts.h"

/* The longest search compares half a billion IDs. */
#define INVOCATIONS_BETWEEN_STOPS 1024

static ALWAYS_INLINE bool covers(unsigned listed, unsigned id)
{
    return listed == id || listed == MI_ANY || listed == MI_CLASS(id);
}

/* SIG-6 */
static ALWAYS_INLINE bool lists_id(const struct description *description, unsigned id)
{
    if (covers(description->ids[0], id))
        return true;
    for (unsigned i = 1; i < description->id_count; i++)
        if (covers(description->ids[i], id))
            return true;
    return false;
}

/* SIG-7 */
static ALWAYS_INLINE bool compare_value_fits(const struct description *description,
                                             const struct mi_exception_header *exception)
{
    for (int i = 0; i < description->compare_length; i++)
        if (i >= exception->compare_length || description->compare[i] != exception->compare[i])
            return false;
    return true;
}

static ALWAYS_INLINE enum trace_verdict judge(const struct mi_invocation *invocation,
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

enum trace_verdict mi_judge(const struct mi_invocation *invocation,
                            const struct description *description, unsigned id,
                            const struct mi_exception_header *exception)
{
    const struct mi_branch_point *point;
    return judge(invocation, description, id, exception, &point);
}

static ALWAYS_INLINE enum trace_verdict noted(const struct mi_exception *exception,
                                              const struct mi_invocation *invocation, size_t number,
                                              enum trace_verdict verdict)
{
    trace(mi_search, exception->id, mi_key(exception), invocation->activation->entry,
          mi_depth(invocation), number, verdict);
    return verdict;
}

/* SIG-5. Sets the match if the verdict is that there is one. */
static ALWAYS_INLINE enum trace_verdict search_invocation(struct mi_exception *exception,
                                                          const struct mi_invocation *invocation,
                                                          size_t first)
{
    if (mi_is_being_cancelled(mi_thread(), invocation))
        return noted(exception, invocation, 0, VERDICT_BEING_CANCELLED);
    const struct description *descriptions = mi_descriptions(invocation);
    for (size_t number = first; number++ < invocation->activation->description_count;) {
        const struct description *description = &descriptions[number - 1];
        enum trace_verdict verdict = judge(invocation, description, exception->id,
                                           &exception->header, &exception->branch_point);
        noted(exception, invocation, number, verdict);
        if (verdict == VERDICT_MATCHED)
            exception->match = description;
        if (verdict == VERDICT_MATCHED || verdict == VERDICT_RESIGNALLED)
            return verdict;
    }
    return mi_depth(invocation) ? noted(exception, invocation, 0, VERDICT_NO_MATCH)
                                : VERDICT_NO_MATCH;
}

/* SIG-8 and SIG-11: only a resignal moves on to the caller. The base entry has no descriptions. */
ALWAYS_INLINE void mi_search(struct mi_exception *exception)
{
    struct mi_invocation *invocation = exception->start;
    enum trace_verdict verdict =
        search_invocation(exception, invocation, exception->first_description);
    while (verdict == VERDICT_RESIGNALLED || verdict == VERDICT_BEING_CANCELLED) {
        if (unlikely(mi_depth(invocation) % INVOCATIONS_BETWEEN_STOPS == 0))
            vax_heed_stop();
        verdict = search_invocation(exception, --invocation, 0);
    }
    exception->target = invocation;
    if (likely(verdict == VERDICT_MATCHED))
        return;
    exception->match = NULL;
    if (invocation->mechanism == MI_BY_BASE && invocation != exception->entered)
        exception->target = NULL;
}
