/* RTNEXCP: end a handler, and retry or resume an invocation. */
#include "base/trace.h"
#include "mi/cancel.h"
#include "mi/deliver.h"
#include "mi/instructions/instructions.h"
#include "mi/operands.h"

#define TEMPLATE_SIZE 19
#define KNOWN_ACTIONS (MI_RETURN_RESUME | MI_RETURN_UNSTACK | MI_RETURN_BY_OFFSET)

/* RTN-2. The exception of the handler that would end, or null if the invocation has none. */
static ALWAYS_INLINE struct mi_exception *current_exception(const struct mi_invocation *issuer)
{
    if (unlikely(mi_is_bound(issuer->activation)))
        return NULL;
    if (issuer->internal)
        return issuer->internal;
    return mi_is_external_handler(issuer) ? issuer->exception : NULL;
}

/* RTN-1 and RTN-6. */
static ALWAYS_INLINE struct fault find_target(const struct mi_return_target *request,
                                              struct mi_invocation **target)
{
    if (request->action & MI_RETURN_BY_OFFSET)
        return mi_resolve_offset(request->offset, target);
    TRY(mi_resolve_pointer(&request->invocation, target));
    return mi_depth(*target) ? NO_FAULT : FAULT(MI_INVOCATION_INVALID);
}

/* RTN-3, RTN-5, RTN-7, INV-10 and RTN-10, in that order. */
static ALWAYS_INLINE struct fault check_return(struct mi_invocation *issuer,
                                               const struct mi_exception *exception,
                                               struct mi_invocation *target, bool resumes)
{
    const struct mi_thread *thread = mi_thread();
    if (target == issuer && !issuer->internal)
        return FAULT(MI_RETURN_INVALID);
    if (!resumes && target != exception->enabler)
        return FAULT_FOR(MI_TEMPLATE_INVALID, MI_REASON_NOT_THE_ENABLER);
    if (unlikely(thread->inner_invocations || target->activation->is_in_protected_group) &&
        (!mi_has_access(issuer, target) || mi_has_inner_between(target, issuer, mi_mode(issuer))))
        return FAULT(MI_GROUP_ACCESS);
    if (mi_is_being_cancelled(thread, target))
        return FAULT_FOR(MI_RETRY_RESUME_INVALID, MI_REASON_BEING_CANCELLED);
    struct arch_context *context =
        target == issuer ? &issuer->internal->interrupted : &target->context;
    return (resumes ? mi_can_resume(context) : arch_can_retry(context))
               ? NO_FAULT
               : FAULT(MI_RETRY_RESUME_INVALID);
}

/* RTN-7 to RTN-9, for the newest invocation. */
static ALWAYS_INLINE void go_on(bool resumes)
{
    if (resumes)
        arch_resume(&mi_newest()->context);
    else
        arch_retry(&mi_newest()->context);
}

static void arrive(struct mi_transfer *transfer)
{
    go_on(transfer->values[0]);
}

static COLD void cancel_and_go_on(struct mi_invocation *target, bool resumes)
{
    mi_transfer(&(struct mi_transfer){target, arrive, .values = {resumes}});
}

/* RTN-11 */
static COLD struct fault unstack(struct mi_invocation *issuer)
{
    trace(mi_rtnexcp, issuer->internal->id, mi_key(issuer->internal), ACTION_UNSTACK,
          issuer->activation->entry, mi_depth(issuer));
    mi_unstack_internal_handler(issuer);
    return answer(0);
}

struct fault mi_rtnexcp(uintptr_t template)
{
    struct mi_return_target request;
    TRY(mi_read_template(&request, template, TEMPLATE_SIZE));
    if (request.reserved || (request.action & ~KNOWN_ACTIONS) || request.reserved_too)
        return FAULT(MI_TEMPLATE_INVALID);

    struct mi_invocation *issuer = mi_newest(), *target;
    const struct mi_exception *exception = current_exception(issuer);
    if (!exception)
        return FAULT_FOR(MI_RETURN_INVALID, MI_REASON_NOT_A_HANDLER);
    if ((request.action & MI_RETURN_UNSTACK) && issuer->internal)
        return unstack(issuer);

    bool resumes = request.action & MI_RETURN_RESUME;
    TRY(find_target(&request, &target));
    TRY(check_return(issuer, exception, target, resumes));
    trace(mi_rtnexcp, exception->id, mi_key(exception), resumes ? ACTION_RESUME : ACTION_RETRY,
          target->activation->entry, mi_depth(target));

    if (target == issuer)
        mi_end_internal_handler(issuer); /* RTN-4 */
    if (mi_cancel_at_once(target))
        go_on(resumes);
    else
        cancel_and_go_on(target, resumes);
    return NO_FAULT;
}

/* Whether a template is readable and says just that: resume, at offset -1. */
static ALWAYS_INLINE bool asks_to_resume_interrupted(uintptr_t template)
{
    const uint64_t option_bytes = 0xFFFFFF, resume = (MI_RETURN_RESUME | MI_RETURN_BY_OFFSET) << 8;
    uint64_t offset, options;
    return mi_is_template_address(template) && arch_try_read_word(VAX_USER, &offset, template) &&
           (int32_t)offset == -1 &&
           arch_try_read_word(VAX_USER, &options, template + sizeof(mi_pointer)) &&
           (options & option_bytes) == resume;
}

/*
 * All that mi_rtnexcp comes to when a handler with nothing special about it resumes, by offset,
 * what it interrupted. That is in the same mode, and cannot be among those being cancelled.
 */
ARCH_KEEPS_REGISTERS struct arch_context *mi_rtnexcp_shortcut(uintptr_t template)
{
    struct mi_invocation *issuer = mi_newest(), *target = issuer - 1;
    if (issuer->traits != MI_BY_HANDLER || !asks_to_resume_interrupted(template))
        return NULL;

    struct mi_thread *thread = mi_thread();
    struct mi_exception *exception = issuer->exception;
    if (mi_is_bound(issuer->activation) || target->activation->is_in_protected_group ||
        exception->large_data || thread->spare_exception ||
        (arch_is_at_call(&target->context) && !mi_can_resume(&target->context)) ||
        !arch_resume_simply(&target->context))
        return NULL;
    arch_take_fpu_back(&exception->fpu);
    mi_end_handling(thread, exception);
    thread->spare_exception = exception;
    return arch_leave_to(mi_unlink());
}
