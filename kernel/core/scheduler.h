/* Which thread runs: round robin, with preemption by the software interrupt at IPL 3. */
#ifndef CORE_SCHEDULER_H
#define CORE_SCHEDULER_H

#include "core/thread.h"

/* The IPL 3 interrupt routine. */
void scheduler_interrupt(void);

void scheduler_add(struct thread *thread);

/*
 * Ends the current trap by waiting on the queue, if any, until the deadline, if it is not 0. The
 * trap's result is whatever the waker gives.
 */
struct fault scheduler_wait(enum thread_state state, struct list *queue, uint64_t deadline);

/* Does nothing to a thread that is not waiting. */
void scheduler_wake(struct thread *thread, int64_t result);
void scheduler_wake_all(struct list *queue, int64_t result);

/* Leaves the CPU idle, without saving the current thread; or at boot, with none yet. */
void scheduler_abandon_current(void);

#endif
