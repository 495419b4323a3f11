/* What a running thread asks for: its ID, the time, and the waits that locks are built from. */
#include "calls/calls.h"

/* Those that wait on a word, by a hash of its address. */
static struct list waiting[251];

DEFINE_TRAP(TRAP_THREAD_SETUP, call_thread_setup, uintptr_t local_storage, uintptr_t lock_state)
{
    if (local_storage >= ARCH_PROGRAM_LIMIT || lock_state >= ARCH_PROGRAM_LIMIT)
        return refuse(REMI_EFAULT);
    arch_set_local_storage(&current_thread()->machine, local_storage);
    mi_thread()->lock_state = lock_state;
    return answer(0);
}

DEFINE_TRAP(TRAP_THREAD_ID, call_thread_id, void)
{
    return answer(this_cpu()->thread_id);
}

ARCH_KEEPS_REGISTERS struct arch_answer call_thread_id_shortcut(uintptr_t a, uintptr_t b,
                                                                uintptr_t c)
{
    (void)a, (void)b;
    return (struct arch_answer){this_cpu()->thread_id, c};
}

DEFINE_TRAP(TRAP_WAIT, call_wait, uintptr_t address, uintptr_t expected, uintptr_t deadline)
{
    uint32_t value;
    if (!address)
        return scheduler_wait(THREAD_SLEEPING, NULL, deadline);
    if (operand_read(&value, address, sizeof value).id)
        return refuse(REMI_EFAULT);
    if (value != (uint32_t)expected)
        return refuse(REMI_EAGAIN);
    current_thread()->waits_on = address;
    return scheduler_wait(THREAD_WAITING, &waiting[address % COUNT_OF(waiting)], deadline);
}

DEFINE_TRAP(TRAP_WAKE, call_wake, uintptr_t address, uintptr_t count)
{
    size_t woken = 0;
    list_for_each(&waiting[address % COUNT_OF(waiting)], struct thread, thread, in_queue) {
        if (woken == count)
            break;
        if (thread->waits_on == address && thread->process == current_thread()->process) {
            scheduler_wake(thread, 0);
            woken++;
        }
    }
    return answer(woken);
}

DEFINE_TRAP(TRAP_YIELD, call_yield, void)
{
    vax_request_interrupt(VAX_IPL_RESCHEDULE);
    return answer(0);
}

DEFINE_TRAP(TRAP_CLOCK, call_clock, uintptr_t clock)
{
    if (clock > REMI_CLOCK_WALL)
        return refuse(REMI_EINVAL);
    return answer(clock == REMI_CLOCK_WALL ? clock_wall() : clock_now());
}
