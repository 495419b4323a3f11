/* Which thread runs: round robin, with preemption by the software interrupt at IPL 3. */
#include "base/host.h"
#include "core/thread.h"

#define QUANTUM_NANOSECONDS 10000000

/* Rescheduling is the processor's business. The other software levels go with their thread. */
#define THREAD_LEVELS (VAX_SOFTWARE_LEVELS & ~(1U << VAX_IPL_RESCHEDULE))

static struct list ready;

/* Current while no thread is. It never runs: the way out of the kernel waits instead. */
static struct arch_context idle;

static void end_quantum(struct timer *timer)
{
    if (!list_is_empty(&ready))
        vax_request_interrupt(VAX_IPL_RESCHEDULE);
    if (current_thread())
        timer_start_after(timer, QUANTUM_NANOSECONDS);
    trace_flush();
}

static struct timer quantum = {.expire = end_quantum};

static void set_current(struct thread *thread)
{
    struct cpu *cpu = this_cpu();
    cpu->thread = thread ? &thread->vax : NULL;
    cpu->context = thread ? thread->context : &idle;
    cpu->thread_id = thread ? thread->id : 0;
    cpu->pending &= ~THREAD_LEVELS;
    arch_request_attention();
    if (!thread)
        return;
    cpu->pending |= thread->vax.software_requests;
    cpu->image = thread->process->image;
    cpu->enter_stub = thread->process->stubs.enter;
    cpu->enter_with_list_stub = thread->process->stubs.enter_with_list;
    cpu->returned_stub = thread->process->stubs.returned;
    thread->state = THREAD_RUNNING;
    arch_load_thread(&thread->machine);
    if (!quantum.place)
        timer_start_after(&quantum, QUANTUM_NANOSECONDS);
}

/* The caller has put the current thread, if there is one, wherever it is to wait. */
static void run_next(void)
{
    struct thread *old = current_thread(), *next = list_first(&ready, struct thread, in_queue);
    trace(thread_switch, .to_thread = next ? next->id : 0);
    if (old) {
        old->context = this_cpu()->context;
        old->vax.software_requests = this_cpu()->pending & THREAD_LEVELS;
        arch_save_thread(&old->machine);
    }
    if (next)
        list_remove(&next->in_queue);
    set_current(next);
}

void scheduler_add(struct thread *thread)
{
    thread->state = THREAD_READY;
    list_append(&ready, &thread->in_queue);
    if (!current_thread())
        vax_request_interrupt(VAX_IPL_RESCHEDULE);
}

void scheduler_interrupt(void)
{
    if (list_is_empty(&ready))
        return;
    if (current_thread())
        scheduler_add(current_thread());
    run_next();
}

void scheduler_abandon_current(void)
{
    arch_start(&idle, 0, 0, 0);
    arch_jump(&idle, 0);
    set_current(NULL);
    vax_request_interrupt(VAX_IPL_RESCHEDULE);
}

APART void scheduler_wake(struct thread *thread, int64_t result)
{
    if (thread->state == THREAD_RUNNING || thread->state == THREAD_READY)
        return;
    timer_cancel(&thread->timeout);
    list_remove(&thread->in_queue);
    arch_set_result(thread->context, (uint64_t)result);
    scheduler_add(thread);
}

void scheduler_wake_all(struct list *queue, int64_t result)
{
    list_for_each(queue, struct thread, thread, in_queue)
        scheduler_wake(thread, result);
}

static void time_out(struct timer *timer)
{
    scheduler_wake(CONTAINER_OF(timer, struct thread, timeout), -REMI_ETIMEDOUT);
}

struct fault scheduler_wait(enum thread_state state, struct list *queue, uint64_t deadline)
{
    struct thread *thread = current_thread();
    uint32_t psl = this_cpu()->context->psl;
    if (PSL_IPL(psl) >= VAX_IPL_RESCHEDULE || (psl & PSL_IS))
        return answer((uint64_t)-REMI_EDEADLK);
    thread->state = state;
    if (queue)
        list_append(queue, &thread->in_queue);
    thread->timeout.expire = time_out;
    if (deadline)
        timer_start_at(&thread->timeout, deadline);
    run_next();
    return NO_FAULT;
}
