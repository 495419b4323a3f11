/* Time in nanoseconds since boot, and timers on it. */
#ifndef CORE_CLOCK_H
#define CORE_CLOCK_H

#include "base/list.h"

struct timer {
    struct list link;
    uint64_t deadline;
    void (*expire)(struct timer *); /* runs at the clock's IPL, on the interrupt stack */
};

extern uint64_t clock_ticks_per_second;

void clock_start(void);
uint64_t clock_now(void);
uint64_t clock_wall(void);

/* The clock's interrupt routine. */
void clock_interrupt(void);

void timer_start_at(struct timer *timer, uint64_t deadline);
void timer_start_after(struct timer *timer, uint64_t nanoseconds);
void timer_cancel(struct timer *timer); /* started or not */

#endif
