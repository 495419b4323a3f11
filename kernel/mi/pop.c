#include "mi/pop.h"
#include "arch/inline.h"
#include "base/trace.h"
#include "mi/ast_queue.h"
#include "mi/locks.h"

/* Code that stopped at a call holds nothing. Code that stopped anywhere else may. */
static ALWAYS_INLINE void abandon(const struct arch_context *context)
{
    if (likely(arch_is_at_call(context)))
        return;
    arch_tidy_fpu();
    mi_release_abandoned_locks();
}

static ALWAYS_INLINE void end_handling(struct mi_thread *thread, struct mi_exception *exception)
{
    mi_end_handling(thread, exception);
    mi_free_exception(thread, exception);
}

/* Those that an internal handler passed are in C frames that have gone with it. */
static void forget_branch_points(struct mi_invocation *invocation, uint64_t since)
{
    for (struct mi_branch_point **link = &invocation->branch_points; *link;) {
        struct mi_branch_point *point = *link;
        if (point->serial >= since) {
            *link = point->next;
            object_free(point);
        } else {
            link = &point->next;
        }
    }
}

void mi_end_internal_handler(struct mi_invocation *invocation)
{
    struct mi_exception *exception = invocation->internal;
    invocation->internal = exception->outer;
    invocation->context = exception->interrupted;
    arch_load_fpu(&exception->fpu);
    forget_branch_points(invocation, exception->serial);
    end_handling(mi_thread(), exception);
}

void mi_unstack_internal_handler(struct mi_invocation *invocation)
{
    struct mi_exception *exception = invocation->internal;
    bool was_at_call = arch_is_at_call(&exception->interrupted);
    invocation->internal = exception->outer;
    end_handling(mi_thread(), exception);
    if (!was_at_call)
        mi_release_abandoned_locks();
}

ALWAYS_INLINE void mi_abandon_since(uint64_t serial)
{
    struct mi_invocation *invocation = mi_newest();
    abandon(&invocation->context);
    while (unlikely(invocation->internal) && invocation->internal->serial > serial) {
        mi_end_internal_handler(invocation);
        abandon(&invocation->context);
    }
}

void mi_remove_cleanup(struct mi_cleanup **link)
{
    struct mi_cleanup *cleanup = *link;
    *link = cleanup->next;
    object_free(cleanup->arguments);
    object_free(cleanup);
}

static void free_exception_if_any(struct mi_thread *thread, struct mi_exception *exception)
{
    if (exception)
        mi_free_exception(thread, exception);
}

static COLD void free_belongings(struct mi_thread *thread, struct mi_invocation *invocation)
{
    for (unsigned i = 0;
         invocation->own_descriptions && i < invocation->activation->description_count; i++)
        free_exception_if_any(thread, invocation->own_descriptions[i].deferred);
    while (invocation->cleanups)
        mi_remove_cleanup(&invocation->cleanups);
    forget_branch_points(invocation, 0);
    free_exception_if_any(thread, invocation->branch_exception);
    object_free(invocation->own_descriptions);
    object_free(invocation->arguments);
    invocation->own_descriptions = NULL;
    invocation->branch_exception = NULL;
    invocation->arguments = NULL;
}

/* A cleanup that is cancelled takes with it the transfer that was waiting for it. */
static void drop_transfer(struct mi_thread *thread, struct mi_transfer *transfer)
{
    if (!transfer)
        return;
    thread->transfer = transfer->outer;
    free_exception_if_any(thread, transfer->exception);
    object_free(transfer->arguments);
    object_free(transfer);
}

static COLD void undo_other_start(struct mi_thread *thread, struct mi_invocation *invocation)
{
    if (mi_is_cleanup(invocation)) {
        drop_transfer(thread, invocation->transfer);
        return;
    }
    if (invocation->fpu)
        arch_load_fpu(invocation->fpu);
    object_free(invocation->fpu);
    if (mi_is_ast(invocation))
        mi_end_ast(invocation->ast);
    arch_request_attention(); /* what it interrupted may be owed an AST or a trace fault */
}

/* The slot is wiped, since an outer mode's invocation would start with its registers. */
static COLD void leave_other_surroundings(struct mi_thread *thread,
                                          struct mi_invocation *invocation)
{
    if (invocation->changed_stack) {
        bool has_entry_psl =
            invocation->mechanism == MI_BY_CHMX || invocation->mechanism == MI_BY_VECTOR;
        *vax_saved_sp(has_entry_psl ? invocation->entry_psl : invocation->context.psl) =
            invocation->saved_sp;
    }
    if (mi_mode(invocation) != VAX_USER) {
        thread->inner_invocations--;
        arch_copy_context(&invocation->context, &(struct arch_context){0});
    }
    arch_request_attention();
}

static COLD void trace_end(const struct mi_invocation *invocation)
{
    if (invocation->is_returning)
        trace(mi_return, invocation->activation->entry, mi_mechanism(invocation),
              (uint64_t)invocation->return_point);
    else
        trace(mi_cancel, invocation->activation->entry, mi_mechanism(invocation));
}

ALWAYS_INLINE void mi_pop(void)
{
    struct mi_thread *thread = mi_thread();
    struct mi_invocation *invocation = mi_newest();
    if (unlikely(trace_classes & TRACE_CALLS))
        trace_end(invocation);
    mi_abandon_since(0);
    if (unlikely(invocation->has_belongings))
        free_belongings(thread, invocation);

    if (mi_is_external_handler(invocation)) {
        arch_take_fpu_back(&invocation->exception->fpu);
        thread->pdeh_count -= invocation->mechanism == MI_BY_PDEH;
        end_handling(thread, invocation->exception);
    } else if (!mi_was_called(invocation)) {
        undo_other_start(thread, invocation);
    }
    if (unlikely(thread->inner_invocations))
        leave_other_surroundings(thread, invocation);
    mi_unlink();
}

void mi_discard_invocations(struct mi_thread *thread, struct mi_invocation *newest)
{
    for (struct mi_invocation *invocation = newest; invocation >= thread->base; invocation--) {
        for (struct mi_exception *handled; (handled = invocation->internal);) {
            invocation->internal = handled->outer;
            mi_free_exception(thread, handled);
        }
        free_belongings(thread, invocation);
        if (mi_is_external_handler(invocation))
            mi_free_exception(thread, invocation->exception);
        else if (mi_is_cleanup(invocation))
            drop_transfer(thread, invocation->transfer);
        else if (!mi_was_called(invocation))
            object_free(invocation->fpu);
        invocation->activation->invocation_count--;
    }
}
