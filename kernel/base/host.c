/* The kernel's side of the channel to the host command. <remi/channel.h> has the protocol. */
#include "base/host.h"
#include "arch/inline.h"

/* How long to watch for an answer: about what it would cost to ring and be woken. */
#define POLLING_TICKS 200000

struct channel *host;
struct run_options run_options;

/* One bit for each letter. */
static uint32_t bells_rung;

static uint32_t bell_bit(int bell)
{
    return 1U << (bell & 31);
}

struct arch_range host_connect(void)
{
    struct channel *channel = arch_physical_memory(CHANNEL_ADDRESS);
    if (channel->magic != CHANNEL_MAGIC)
        return (struct arch_range){NULL, NULL};
    host = channel;
    run_options.is_privileged = host->flags & CHANNEL_PRIVILEGED;
    run_options.is_deterministic = host->flags & CHANNEL_DETERMINISTIC;
    return (struct arch_range){(char *)host, (char *)(host + 1)};
}

bool host_take_bell(enum channel_bell bell)
{
    for (int byte; (byte = arch_serial_get()) >= 0;)
        bells_rung |= bell_bit(byte);
    bool was_rung = bells_rung & bell_bit(bell);
    bells_rung &= ~bell_bit(bell);
    return was_rung;
}

static bool is_answered_in_memory(uint32_t number)
{
    const struct channel_polling *polling = &host->polling;
    uint64_t start = arch_ticks();
    while (__atomic_load_n(&polling->answered, __ATOMIC_ACQUIRE) != number)
        if (!__atomic_load_n(&polling->is_polling, __ATOMIC_RELAXED) ||
            arch_ticks() - start > POLLING_TICKS)
            return false;
    return true;
}

/* When time counts instructions, QEMU skips to the next timer as soon as the CPU halts. */
static void ring_and_wait(void)
{
    uint32_t timer = run_options.is_deterministic ? arch_pause_timer() : 0;
    arch_serial_put(BELL_CALL);
    do
        arch_wait_for_interrupt();
    while (!host_take_bell(BELL_REPLY));
    if (run_options.is_deterministic)
        arch_continue_timer(timer);
}

int64_t host_call(struct channel_call call)
{
    uint32_t number = host->polling.made + 1;
    host->call = call;
    __atomic_store_n(&host->polling.made, number, __ATOMIC_RELEASE);
    if (!is_answered_in_memory(number))
        ring_and_wait();
    return host->call.result;
}

void host_halt(int status)
{
    if (host)
        host_call((struct channel_call){.operation = CHANNEL_HALT, .a = status});
    else if (run_options.prints_status)
        console_print("\nremi: exit status %d\n", status);
    arch_power_off();
}
