#include "core/clock.h"
#include "arch/inline.h"
#include "base/host.h"

#define NANOSECONDS 1000000000UL
#define SCALE_SHIFT 32

/* So that a run repeats, its wall clock starts at the beginning of 2000. */
#define DETERMINISTIC_EPOCH (946684800 * NANOSECONDS)

uint64_t clock_ticks_per_second;

static uint64_t boot_ticks, scaled_nanoseconds_per_tick, wall_at_boot;

/* Soonest first. */
static struct list timers;

void clock_start(void)
{
    clock_ticks_per_second = arch_start_timer(host, run_options.is_deterministic);
    scaled_nanoseconds_per_tick = (NANOSECONDS << SCALE_SHIFT) / clock_ticks_per_second;
    boot_ticks = arch_ticks();
    wall_at_boot = host ? DETERMINISTIC_EPOCH : arch_calendar_seconds() * NANOSECONDS;
}

uint64_t clock_now(void)
{
    return (uint64_t)((unsigned __int128)(arch_ticks() - boot_ticks) *
                          scaled_nanoseconds_per_tick >>
                      SCALE_SHIFT);
}

uint64_t clock_wall(void)
{
    if (host && !run_options.is_deterministic)
        return (uint64_t)host_call((struct channel_call){.operation = CHANNEL_WALL_CLOCK});
    return wall_at_boot + clock_now();
}

static struct timer *first_timer(void)
{
    return list_first(&timers, struct timer, link);
}

static void set_hardware(void)
{
    const struct timer *first = first_timer();
    uint64_t now = clock_now();
    if (first)
        arch_set_timer(first->deadline > now ? first->deadline - now : 1);
}

void clock_interrupt(void)
{
    uint64_t now = clock_now();
    for (struct timer *timer; (timer = first_timer()) && timer->deadline <= now;) {
        list_remove(&timer->link);
        timer->expire(timer);
    }
    set_hardware();
}

void timer_start_at(struct timer *timer, uint64_t deadline)
{
    struct list *place = &timers;
    list_for_each(&timers, struct timer, other, link) {
        if (other->deadline > deadline) {
            place = &other->link;
            break;
        }
    }
    timer->deadline = deadline;
    list_insert_before(place, &timer->link);
    if (first_timer() == timer)
        set_hardware();
}

void timer_start_after(struct timer *timer, uint64_t nanoseconds)
{
    uint64_t now = clock_now();
    timer_start_at(timer, now + smaller(nanoseconds, UINT64_MAX - now));
}

/* The hardware is left as it is: an interrupt with nothing to do is cheaper than preventing it. */
void timer_cancel(struct timer *timer)
{
    list_remove(&timer->link);
}
