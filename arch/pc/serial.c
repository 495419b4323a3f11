/* COM1: the console, or the host command's bell. */
#include "arch/x86.h"

enum port {
    DATA = 0x3F8,
    INTERRUPT_ENABLE = DATA + 1,
    LINE_CONTROL = DATA + 3,
    MODEM_CONTROL = DATA + 4,
    LINE_STATUS = DATA + 5,
};

enum {
    ON_RECEIVE = 0x01,
    SET_DIVISOR = 0x80,
    EIGHT_BITS = 0x03,
    READY_WITH_INTERRUPTS = 0x0B,
    HAS_RECEIVED = 0x01,
    CAN_SEND = 0x20,
    HAS_SENT_ALL = 0x40,
};

/* The indices wrap by themselves. */
static uint8_t received[256];
static uint8_t next_in, next_out;

static bool is_full(void)
{
    return (uint8_t)(next_in + 1) == next_out;
}

bool x86_start_serial(void)
{
    bool was_in_use = x86_in(LINE_CONTROL) != 0;
    x86_out(LINE_CONTROL, SET_DIVISOR);
    x86_out(DATA, 1);
    x86_out(INTERRUPT_ENABLE, 0);
    x86_out(LINE_CONTROL, EIGHT_BITS);
    x86_out(MODEM_CONTROL, READY_WITH_INTERRUPTS);
    x86_out(INTERRUPT_ENABLE, ON_RECEIVE);
    return was_in_use;
}

/* The interrupt is an edge, so the next one comes only once the port has been emptied. */
void arch_serial_poll(void)
{
    while (!is_full() && (x86_in(LINE_STATUS) & HAS_RECEIVED))
        received[next_in++] = x86_in(DATA);
}

int arch_serial_get(void)
{
    if (next_in == next_out)
        return -1;
    bool was_full = is_full();
    uint8_t byte = received[next_out++];
    if (was_full)
        arch_serial_poll();
    return byte;
}

void arch_serial_put(uint8_t byte)
{
    while (!(x86_in(LINE_STATUS) & CAN_SEND))
        continue;
    x86_out(DATA, byte);
}

void x86_drain_serial(void)
{
    while (!(x86_in(LINE_STATUS) & HAS_SENT_ALL))
        continue;
}
