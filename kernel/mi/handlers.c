#include "mi/handlers.h"
#include "arch/inline.h"
#include "base/trace.h"
#include "mi/ending.h"
#include "mi/locks.h"
#include "mi/pop.h"
#include "mi/push.h"

/* INV-11 */
static ALWAYS_INLINE bool may_begin_handling(const struct mi_thread *thread,
                                             struct mi_exception *exception, bool has_room)
{
    if (likely(has_room && thread->handler_count < REMI_NESTED_HANDLERS_MAX))
        return true;
    mi_fail(has_room ? CAUSE_NESTING : CAUSE_NO_ROOM, exception, "");
    return false;
}

/* Locks that the interrupted code holds stay held for as long as it can be resumed. */
static ALWAYS_INLINE void begin_handling(struct mi_thread *thread, struct mi_exception *exception)
{
    thread->handler_count++;
    exception->outer_lock_floor = thread->lock_floor;
    if (!arch_is_at_call(&mi_newest()->context))
        thread->lock_floor = mi_locks_held();
}

/* Code that has run out of memory for its stack gets no more by going lower. */
static ALWAYS_INLINE uintptr_t stack_for_handler(const struct mi_thread *thread,
                                                 const struct mi_exception *exception, uint32_t psl)
{
    uintptr_t sp = PSL_MODE(psl) == VAX_USER ? arch_sp(&mi_newest()->context) : vax_sp(psl);
    if (unlikely(exception->id == MI_STORAGE_QUOTA) && exception->origin != ORIGIN_SIGEXCP)
        sp = smaller(sp, thread->stacks[PSL_MODE(psl)].limit);
    return mi_usable_stack(thread, psl, sp);
}

ALWAYS_INLINE void mi_enter_external(struct mi_exception *exception, struct mi_handler handler,
                                     enum mi_mechanism mechanism)
{
    struct mi_thread *thread = mi_thread();
    uint32_t psl = mi_interrupting_psl(handler.mode);
    uintptr_t sp = stack_for_handler(thread, exception, psl);
    if (!may_begin_handling(thread, exception, sp && mi_room_to_interrupt(thread)))
        return;
    trace(mi_handler, exception->id, mi_key(exception),
          mechanism == MI_BY_PDEH ? HANDLER_PDEH : HANDLER_EXTERNAL, handler.activation->entry,
          mi_depth(exception->enabler));

    begin_handling(thread, exception);
    thread->pdeh_count += mechanism == MI_BY_PDEH;
    mi_push_program(handler.activation, mechanism, psl, sp)->exception = exception;
    if (handler.mode == VAX_USER)
        arch_set_fpu_aside_lazily(&exception->fpu);
    else
        mi_put_fpu_aside(&exception->fpu);
}

__attribute__((noinline)) void mi_enter_internal(struct mi_exception *exception)
{
    struct mi_thread *thread = mi_thread();
    struct mi_invocation *enabler = mi_newest();
    struct arch_context *context = &enabler->context;
    uintptr_t sp = stack_for_handler(thread, exception, context->psl);
    if (!may_begin_handling(thread, exception, sp))
        return;
    trace(mi_handler, exception->id, mi_key(exception), HANDLER_INTERNAL, exception->match->handler,
          mi_depth(enabler));

    begin_handling(thread, exception);
    exception->outer = enabler->internal;
    exception->interrupted = *context;
    arch_set_fpu_aside(&exception->fpu);
    enabler->internal = exception;
    enabler->has_belongings = true;
    context->psl &= PSL_SURROUNDINGS;
    arch_start(context, this_cpu()->enter_stub, sp, exception->match->handler);
}

ALWAYS_INLINE void mi_take_branch_point(struct mi_exception *exception)
{
    struct mi_invocation *enabler = mi_newest();
    const struct mi_branch_point *point = exception->branch_point;
    trace(mi_handler, exception->id, mi_key(exception), HANDLER_BRANCH_POINT, point->landing.pc - 1,
          mi_depth(enabler));

    mi_abandon_since(point->serial);
    if (unlikely(mi_locks_held() > point->locks))
        mi_release_locks_down_to(point->locks);
    if (enabler->branch_exception)
        mi_free_exception(mi_thread(), enabler->branch_exception);
    enabler->branch_exception = exception;
    enabler->context.psl = point->psl;
    arch_land(&enabler->context, &point->landing);
    arch_set_result(&enabler->context, 1);
}
