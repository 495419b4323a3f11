/*
 * What an invocation comes to own as it runs. A program that sets an exit or passes a branch point
 * should not make its return slow, so the first of those go in a pocket in the invocation itself,
 * and are simply forgotten with it. Anything else is allocated, and sets has_belongings.
 */
#include "mi/exception.h"

/*
 * Null without memory. `size` is a multiple of 8. With no owner, freeing it is the caller's duty.
 */
void *mi_allocate_belonging(struct mi_invocation *owner, size_t size)
{
    size_t end = owner ? owner->pocket_used + size : SIZE_MAX;
    if (likely(end <= sizeof owner->pocket)) {
        owner->pocket_used = (uint8_t)end;
        return owner->pocket + end - size;
    }
    if (owner)
        owner->has_belongings = true;
    return object_allocate(size, ORDINARY);
}

/* Invocations, and so their pockets, are all that the threads' areas hold. */
void mi_free_belonging(void *belonging)
{
    if ((uintptr_t)belonging - ARCH_KERNEL_AREA >= ARCH_KERNEL_AREA_SIZE)
        object_free(belonging);
}

/*
 * Room for the floating-point state that an AST or a CHMx puts aside. The thread has one to lend.
 */
struct arch_fpu *mi_allocate_fpu(enum urgency urgency)
{
    struct mi_thread *thread = mi_thread();
    if (unlikely(thread->has_lent_fpu))
        return object_allocate(sizeof(struct arch_fpu), urgency);
    thread->has_lent_fpu = true;
    return &thread->fpu_to_lend;
}

void mi_free_fpu(struct mi_thread *thread, struct arch_fpu *fpu)
{
    if (likely(fpu == &thread->fpu_to_lend))
        thread->has_lent_fpu = false;
    else
        object_free(fpu);
}

/* Gives the invocation its own copy of its program's descriptions (INV-3). Null without memory. */
struct description *mi_own_descriptions(struct mi_invocation *invocation)
{
    size_t size = invocation->activation->description_count * sizeof(struct description);
    if (!invocation->own_descriptions &&
        (invocation->own_descriptions = object_allocate(size, ORDINARY))) {
        memcpy(invocation->own_descriptions, invocation->activation->descriptions, size);
        invocation->has_belongings = true;
    }
    return invocation->own_descriptions;
}

/* Takes the cleanup at `*link` off its list. */
void mi_remove_cleanup(struct mi_later_call **link)
{
    struct mi_later_call *cleanup = *link;
    *link = cleanup->next;
    mi_free_belonging(cleanup);
}

/* Those that were passed after the exception with this serial was raised. */
void mi_forget_branch_points(struct mi_invocation *invocation, uint64_t since)
{
    for (struct mi_branch_point **link = &invocation->branch_points; *link;) {
        struct mi_branch_point *point = *link;
        if (point->serial >= since) {
            *link = point->next;
            mi_free_belonging(point);
        } else {
            link = &point->next;
        }
    }
}

static void free_exception_if_any(struct mi_thread *thread, struct mi_exception *exception)
{
    if (exception)
        mi_free_exception(thread, exception);
}

void mi_free_belongings(struct mi_thread *thread, struct mi_invocation *invocation)
{
    for (unsigned i = 0;
         invocation->own_descriptions && i < invocation->activation->description_count; i++)
        free_exception_if_any(thread, invocation->own_descriptions[i].deferred);
    while (invocation->cleanups)
        mi_remove_cleanup(&invocation->cleanups);
    mi_forget_branch_points(invocation, 0);
    free_exception_if_any(thread, invocation->branch_exception);
    object_free(invocation->own_descriptions);
    mi_free_belonging(invocation->call);
    invocation->own_descriptions = NULL;
    invocation->branch_exception = NULL;
    invocation->call = NULL;
}
