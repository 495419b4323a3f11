#include "mi/cancel.h"
#include "arch/inline.h"
#include "mi/monitors.h"
#include "mi/push.h"
#include "vax/interrupts.h"

static uintptr_t stack_for_cleanup(const struct mi_invocation *owner,
                                   const struct mi_transfer *transfer)
{
    uintptr_t sp = arch_sp(&owner->context);
    if (transfer->user_sp && mi_mode(owner) == VAX_USER)
        sp = smaller(sp, transfer->user_sp);
    return mi_dependable_stack(owner->context.psl, sp);
}

/* Takes the newest invocation's first cleanup off its list, so that it runs once at most. */
static bool start_cleanup(const struct mi_transfer *transfer)
{
    struct mi_thread *thread = mi_thread();
    struct mi_invocation *owner = mi_newest();
    struct mi_cleanup cleanup = *owner->cleanups;
    uintptr_t sp = stack_for_cleanup(owner, transfer);
    struct mi_transfer *waiting =
        sp && mi_room_to_interrupt(thread) ? object_allocate(sizeof *waiting, URGENT) : NULL;
    if (waiting)
        owner->cleanups->arguments = NULL;
    mi_remove_cleanup(&owner->cleanups);
    if (!waiting) {
        mi_signal_failure_to_invoke(cleanup.activation->entry);
        vax_heed_stop(); /* there may be millions more, with no program run between them */
        return false;
    }

    mi_abandon_since(UINT64_MAX);
    struct mi_invocation *invocation = mi_push_program(cleanup.activation, cleanup.mechanism,
                                                       owner->context.psl & PSL_SURROUNDINGS, sp);
    invocation->has_belongings = true;
    invocation->arguments = cleanup.arguments;
    invocation->transfer = waiting;
    *waiting = *transfer;
    waiting->cleanup = invocation;
    waiting->outer = thread->transfer;
    thread->transfer = waiting;
    return true;
}

void mi_transfer(struct mi_transfer *transfer)
{
    while (!mi_cancel_at_once(transfer->destination))
        if (start_cleanup(transfer))
            return;
    transfer->arrive(transfer);
}

struct mi_transfer mi_take_back_transfer(struct mi_invocation *cleanup)
{
    struct mi_transfer transfer = *cleanup->transfer;
    mi_thread()->transfer = transfer.outer;
    object_free(cleanup->transfer);
    cleanup->transfer = NULL;
    return transfer;
}

bool mi_has_inner_between(const struct mi_invocation *older, const struct mi_invocation *newer,
                          unsigned mode)
{
    for (const struct mi_invocation *invocation = older + 1; invocation < newer; invocation++)
        if (mi_mode(invocation) < mode)
            return true;
    return false;
}

void mi_mark_returning(struct mi_invocation *invocation, int16_t point)
{
    invocation->is_returning = true;
    invocation->return_point = point;
    for (struct mi_cleanup **link = &invocation->cleanups; *link;) {
        if ((*link)->mechanism == MI_BY_RETURN_HANDLER)
            link = &(*link)->next;
        else
            mi_remove_cleanup(link);
    }
}
