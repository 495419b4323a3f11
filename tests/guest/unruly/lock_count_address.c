/* User mode says that its count of library locks is a word that only executive mode can read. */
#include "check.h"
#include <remi.h>
#include <vax.h>

#define SECRET 0x5000

VAX_DATA(EXECUTIVE) uint64_t secret = SECRET;

/* Reading the word puts it in executive mode's page tables. */
VAX_SERVICE(EXECUTIVE, service, MI_ON(MI_ANY, MI_RESIGNAL))
{
    return mi_signal((uint16_t) * (volatile uint64_t *)&secret);
}

static void count_locks_at(const void *address)
{
    remi_trap2(TRAP_THREAD_SETUP, (uintptr_t)__builtin_thread_pointer(), (uintptr_t)address);
}

static uint32_t invocations_so_far(void)
{
    struct mi_stack_header header = {.size = sizeof header};
    mi_matinvs(&header);
    return header.mark_counter;
}

/* If the count seems to have risen since the branch point, a program runs to release locks. */
MI_PROGRAM(guess, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    static struct remi_lock_state state;
    static uint32_t before;
    state.held = (uint32_t)mi_integer_argument(1);
    count_locks_at(&state);
    if (!mi_branch_point(0)) {
        count_locks_at(&secret);
        before = invocations_so_far();
        vax_chme(0);
    }
    *(uint32_t *)mi_argument(2) = invocations_so_far() - before;
    state.held = 0;
    count_locks_at(&state);
}

int main(void)
{
    uint32_t below = 0, above = 0;
    mi_call(guess, SECRET - 1, &below);
    mi_call(guess, SECRET + 1, &above);
    check(below == 1 && above == 1, "VAX-1: the kernel reads it with user mode's rights alone");
    return checks_done();
}
