#include "mi/locks.h"
#include "core/access.h"
#include "mi/ast_queue.h"

/* The root in use may be another process's, just after a thread switch; then it is not used. */
ALWAYS_INLINE uint32_t mi_locks_held(void)
{
    const struct mi_thread *thread = mi_thread();
    struct remi_lock_state state;
    if (likely(this_cpu()->root == thread->thread.vax.roots[VAX_USER] && thread->lock_state &&
               arch_try_read_words(&state, thread->lock_state, 1)))
        return state.held;
    return space_read(current_space(), VAX_USER, &state, thread->lock_state, sizeof state).id
               ? 0
               : state.held;
}

void mi_release_abandoned_locks(void)
{
    struct mi_thread *thread = mi_thread();
    struct mi_ast *release = &thread->lock_release;
    if (mi_locks_held() <= thread->lock_floor || !release->activation)
        return;
    release->arguments[0] = thread->lock_floor;
    if (!list_is_linked(&release->queued.link))
        mi_queue_ast(release);
}

bool mi_hold_asts_for_locks(void)
{
    struct mi_thread *thread = mi_thread();
    uint32_t yes = 1;
    if (!mi_locks_held())
        return false;
    space_write(current_space(), VAX_USER,
                thread->lock_state + offsetof(struct remi_lock_state, ast_waiting), &yes,
                sizeof yes);
    vax_mask_asts(&thread->thread.vax, &thread->thread.vax.asts_held, VAX_USER, true);
    return true;
}
