/* The CMOS calendar, for runs without the host command. It is in BCD, as firmware leaves it. */
#include "arch/x86.h"

enum {
    CMOS_SELECT = 0x70,
    CMOS_DATA = 0x71,
    CMOS_UPDATING = 0x80
};
enum field {
    SECOND = 0,
    MINUTE = 2,
    HOUR = 4,
    DAY = 7,
    MONTH = 8,
    YEAR = 9,
    STATUS = 10
};

static uint8_t read_byte(enum field field)
{
    x86_out(CMOS_SELECT, field);
    return x86_in(CMOS_DATA);
}

static uint64_t read_number(enum field field)
{
    uint8_t digits = read_byte(field);
    return (digits >> 4) * 10U + (digits & 15U);
}

static uint64_t read_calendar(void)
{
    while (read_byte(STATUS) & CMOS_UPDATING)
        continue;
    /* Years that start in March have their leap day last. This holds until 2100. */
    uint64_t month = (read_number(MONTH) + 9) % 12;
    uint64_t years_since_1968 = read_number(YEAR) + 32 - (month >= 10);
    uint64_t days_from_march_1968 =
        years_since_1968 * 1461 / 4 + (153 * month + 2) / 5 + read_number(DAY) - 1;
    uint64_t days = days_from_march_1968 - 671;
    return ((days * 24 + read_number(HOUR)) * 60 + read_number(MINUTE)) * 60 + read_number(SECOND);
}

/* A reading that a tick fell into would mix two times, so it takes two that agree. */
uint64_t arch_calendar_seconds(void)
{
    if (read_byte(STATUS) == 0xFF)
        return 0;
    uint64_t before, after = read_calendar();
    do {
        before = after;
        after = read_calendar();
    } while (before != after);
    return after;
}
