/*
 * The C library's locks. An exception can strike inside malloc or printf, and its handler need
 * never go back there. The library counts the locks that a thread holds, and when such code is
 * abandoned the kernel has them released, by a special AST, before any other user code runs.
 */
#include "mi/exception.h"

void mi_release_locks_down_to(uint32_t count)
{
    struct ast *release = &mi_thread()->lock_release;
    if (mi_locks_held(mi_thread()) <= count || !release->program)
        return;
    bool is_queued = list_is_linked(&release->queued.link);
    release->arguments[0] = is_queued ? smaller(release->arguments[0], count) : count;
    if (!is_queued)
        ast_queue(release);
}

/* How many belong to code that an active handler has interrupted, and that may yet be resumed. */
static uint32_t locks_to_spare(void)
{
    const struct mi_thread *thread = mi_thread();
    for (const struct mi_invocation *at = mi_newest(); thread->handler_count && at >= thread->base;
         at--) {
        for (const struct mi_exception *handled = at->internal; handled; handled = handled->outer)
            if (handled->locks != MI_LOCKS_AS_BEFORE)
                return handled->locks;
        if (mi_is_external_handler(at) && at->exception->locks != MI_LOCKS_AS_BEFORE)
            return at->exception->locks;
    }
    return 0;
}

void mi_release_abandoned_locks(void)
{
    if (mi_locks_held(mi_thread()))
        mi_release_locks_down_to(locks_to_spare());
}

bool mi_hold_asts_for_locks(void)
{
    struct mi_thread *thread = mi_thread();
    uint32_t yes = 1;
    if (!mi_locks_held(mi_thread()))
        return false;
    space_write(current_space(), VAX_USER,
                thread->lock_state + offsetof(struct remi_lock_state, ast_waiting), &yes,
                sizeof yes);
    vax_mask_asts(&thread->thread.vax, &thread->thread.vax.asts_held, VAX_USER, true);
    return true;
}
