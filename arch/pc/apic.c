/* The interrupt controllers, and the local APIC's timer. */
#include "arch/inline.h"
#include "arch/x86.h"

#define IO_APIC 0xFEC00000
#define NANOSECONDS 1000000000UL

/* Long enough to leave the kernel, or a timer with a short interval would starve its thread. */
#define LEAST_COUNT 1000

enum local_register {
    END_OF_INTERRUPT = 0x0B0 / 4,
    SPURIOUS = 0x0F0 / 4,
    TIMER_VECTOR = 0x320 / 4,
    LINE_0_VECTOR = 0x350 / 4,
    TIMER_START = 0x380 / 4,
    TIMER_COUNT = 0x390 / 4,
    TIMER_DIVISOR = 0x3E0 / 4,
};

enum {
    BASE_IS_X2APIC = 1 << 10,
    BASE_IS_ENABLED = 1 << 11,
    APIC_ENABLED = 1 << 8,
    APIC_MASKED = 1 << 16,
    DIVIDE_BY_1 = 0xB,
    IO_SELECT = 0,
    IO_WINDOW = 4,
    IO_SERIAL_ROUTE = 0x10 + 2 * 4, /* COM1 is on pin 4 */
    PIC_1_MASK = 0x21,
    PIC_2_MASK = 0xA1,
    PIT_COUNTER = 0x40,
    PIT_COMMAND = 0x43,
    PIT_LATCH = 0x00,
    PIT_FREE_RUNNING = 0x34,
    PIT_RATE = 1193182,
};

static volatile uint32_t *local;
static uint64_t timer_rate, least_count;

/*
 * Firmware may have left it in x2APIC mode, which has no registers in memory. The way back is by
 * "off".
 */
static uint64_t enable_local_apic(void)
{
    uint64_t base = x86_read_msr(MSR_APIC_BASE);
    if (base & BASE_IS_X2APIC)
        x86_write_msr(MSR_APIC_BASE, base & ~(uint64_t)(BASE_IS_X2APIC | BASE_IS_ENABLED));
    x86_write_msr(MSR_APIC_BASE, (base & ~(uint64_t)BASE_IS_X2APIC) | BASE_IS_ENABLED);
    return base & -PAGE_SIZE;
}

void x86_start_apic(void)
{
    x86_out(PIC_1_MASK, 0xFF);
    x86_out(PIC_2_MASK, 0xFF);
    local = x86_map_device(enable_local_apic());
    local[SPURIOUS] = APIC_ENABLED | VECTOR_SPURIOUS;
    local[LINE_0_VECTOR] = APIC_MASKED;
    local[TIMER_DIVISOR] = DIVIDE_BY_1;
    local[TIMER_VECTOR] = VECTOR_TIMER;

    volatile uint32_t *io = x86_map_device(IO_APIC);
    io[IO_SELECT] = IO_SERIAL_ROUTE;
    io[IO_WINDOW] = VECTOR_SERIAL;
}

void x86_end_interrupt(void)
{
    local[END_OF_INTERRUPT] = 0;
}

static uint64_t counted(void)
{
    return UINT32_MAX - local[TIMER_COUNT];
}

static uint16_t read_pit(void)
{
    x86_out(PIT_COMMAND, PIT_LATCH);
    uint8_t low = x86_in(PIT_COUNTER);
    return (uint16_t)(low | x86_in(PIT_COUNTER) << 8);
}

static void await_next_second(void)
{
    uint64_t now = arch_calendar_seconds();
    while (arch_calendar_seconds() == now)
        continue;
}

/* A machine with no calendar either is QEMU's microvm, whose rate is known. */
static uint64_t measure_rate_by_calendar(void)
{
    if (!arch_calendar_seconds())
        return NANOSECONDS;
    await_next_second();
    local[TIMER_START] = UINT32_MAX;
    await_next_second();
    return counted();
}

/* Times 10 ms on the PIT. Recent boards keep theirs stopped, and 10 million counts show that. */
static uint64_t measure_timer_rate(void)
{
    x86_out(PIT_COMMAND, PIT_FREE_RUNNING);
    x86_out(PIT_COUNTER, 0);
    x86_out(PIT_COUNTER, 0);
    uint16_t pit_start = read_pit(), passed;
    local[TIMER_START] = UINT32_MAX;
    do
        passed = (uint16_t)(pit_start - read_pit());
    while (passed < PIT_RATE / 100 && (passed || counted() < NANOSECONDS / 100));
    return passed ? counted() * PIT_RATE / passed : measure_rate_by_calendar();
}

struct reading {
    uint64_t ticks;
    uint32_t count;
};

/* Both clocks at one moment: of several tries, the one that the host disturbed least. */
static struct reading read_both(void)
{
    struct reading best = {0};
    uint64_t least = UINT64_MAX;
    for (int try = 0; try < 16; try++) {
        uint64_t before = arch_ticks();
        uint32_t count = local[TIMER_COUNT];
        uint64_t taken = arch_ticks() - before;
        if (taken < least) {
            least = taken;
            best = (struct reading){before + taken / 2, count};
        }
    }
    return best;
}

uint64_t arch_start_timer(bool is_qemu, bool ticks_are_nanoseconds)
{
    timer_rate = is_qemu ? NANOSECONDS : measure_timer_rate();
    if (ticks_are_nanoseconds)
        return NANOSECONDS;
    least_count = LEAST_COUNT;
    local[TIMER_START] = UINT32_MAX;
    struct reading first = read_both();
    while (first.count - local[TIMER_COUNT] < timer_rate / 1000)
        continue;
    struct reading last = read_both();
    local[TIMER_START] = 0;
    return (last.ticks - first.ticks) * timer_rate / (first.count - last.count);
}

/* An interrupt that comes early costs nothing but setting the timer again. */
void arch_set_timer(uint64_t nanoseconds)
{
    if (nanoseconds > NANOSECONDS)
        nanoseconds = NANOSECONDS;
    uint64_t count = (nanoseconds * timer_rate + NANOSECONDS - 1) / NANOSECONDS;
    local[TIMER_START] = (uint32_t)(count && count < least_count ? least_count : count);
}

/* It also takes an interrupt that is already on its way, so that none comes while it is paused. */
uint32_t arch_pause_timer(void)
{
    uint32_t count = local[TIMER_COUNT];
    local[TIMER_START] = 0;
    __asm__ volatile("sti\nnop\ncli" : : : "memory");
    return count;
}

/* A count of 0 may be a timer that was just about to fire. */
void arch_continue_timer(uint32_t paused)
{
    local[TIMER_START] = paused ? paused : 1;
}
