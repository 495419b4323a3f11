#include "mi/search.h"
#include "base/trace.h"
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

ALWAYS_INLINE enum trace_verdict mi_judge(const struct mi_invocation *invocation,
                                          const struct description *description, unsigned id,
                                          const struct mi_exception_header *exception)
{
    if (!lists_id(description, id))
        return VERDICT_OTHER_ID;
    if (!compare_value_fits(description, exception))
        return VERDICT_COMPARE_DIFFERS;
    if (description->state == MI_STATE_RESIGNAL)
        return VERDICT_RESIGNALLED;
    if (description->state == MI_STATE_DISABLE)
        return VERDICT_DISABLED;
    if (description->handler_kind == MI_HANDLER_BRANCH_POINT &&
        description->state == MI_STATE_HANDLE &&
        !mi_find_branch_point(invocation, description->branch_point))
        return VERDICT_NO_BRANCH_POINT;
    return VERDICT_MATCHED;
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
    for (size_t i = first; i < invocation->activation->description_count; i++) {
        enum trace_verdict verdict =
            noted(exception, invocation, i + 1,
                  mi_judge(invocation, &descriptions[i], exception->id, &exception->header));
        if (verdict == VERDICT_MATCHED)
            exception->match = &descriptions[i];
        if (verdict == VERDICT_MATCHED || verdict == VERDICT_RESIGNALLED)
            return verdict;
    }
    return noted(exception, invocation, 0, VERDICT_NO_MATCH);
}

/* SIG-8 and SIG-11: only a resignal moves on to the caller. The base entry is never searched. */
ALWAYS_INLINE void mi_search(struct mi_exception *exception)
{
    struct mi_invocation *invocation = exception->start;
    exception->match = NULL;
    for (size_t first = exception->first_description; mi_depth(invocation);
         invocation--, first = 0) {
        enum trace_verdict verdict = search_invocation(exception, invocation, first);
        if (verdict == VERDICT_MATCHED || verdict == VERDICT_NO_MATCH) {
            exception->target = invocation;
            return;
        }
        if (unlikely(mi_depth(invocation) % INVOCATIONS_BETWEEN_STOPS == 0))
            vax_heed_stop();
    }
    exception->target = invocation == exception->entered ? invocation : NULL;
}
