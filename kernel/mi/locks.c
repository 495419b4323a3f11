#include "mi/locks.h"
#include "core/access.h"
#include "mi/ast_queue.h"

/* User mode chose the address, so it is read with user mode's rights whichever mode is running. */
ALWAYS_INLINE uint32_t mi_locks_held(void)
{
    _Static_assert(offsetof(struct remi_lock_state, held) == 0, "the low half of the word");
    return (uint32_t)word_as_seen_by(VAX_USER, mi_thread()->lock_state);
}

void mi_release_locks_down_to(uint32_t count)
{
    struct mi_ast *release = &mi_thread()->lock_release;
    if (mi_locks_held() <= count || !release->activation)
        return;
    bool is_queued = list_is_linked(&release->queued.link);
    release->arguments[0] = is_queued ? smaller(release->arguments[0], count) : count;
    if (!is_queued)
        mi_queue_ast(release);
}

void mi_release_abandoned_locks(void)
{
    mi_release_locks_down_to(mi_thread()->lock_floor);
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
