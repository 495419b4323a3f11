/*
 * MATMDATA and WAITTIME. MI's clock counts 4,096 to a microsecond, and its top bit came on in 2000.
 */
#include "source/source.h"

#include <errno.h>
#include <time.h>

#define CLOCK_SIZE 8
#define MICROSECOND_SHIFT 12
#define MICROSECONDS 1000000
#define START_OF_2000 946684800
#define DAY 86400

enum option {
    LOCAL_CLOCK = 0,
    UNIVERSAL_CLOCK = 4,
};

static int64_t seconds_east(time_t now)
{
    struct tm local, universal;
    if (!localtime_r(&now, &local) || !gmtime_r(&now, &universal))
        return 0;
    int days = local.tm_year != universal.tm_year ? local.tm_year - universal.tm_year
                                                  : local.tm_yday - universal.tm_yday;
    return days * DAY + (local.tm_hour - universal.tm_hour) * 3600 +
           (local.tm_min - universal.tm_min) * 60;
}

unsigned mirt_matmdata(struct mirt_place to, struct mirt_place option)
{
    struct timespec now;
    uint64_t choice = get_big_endian(option.at, smaller(option.length, sizeof(uint16_t)));
    if (to.length < CLOCK_SIZE || (choice != LOCAL_CLOCK && choice != UNIVERSAL_CLOCK))
        return MI_SCALAR_INVALID;
    clock_gettime(CLOCK_REALTIME, &now);
    int64_t seconds =
        now.tv_sec - START_OF_2000 + (choice == LOCAL_CLOCK ? seconds_east(now.tv_sec) : 0);
    put_big_endian(to.at, CLOCK_SIZE,
                   ((uint64_t)(seconds * MICROSECONDS + now.tv_nsec / 1000) << MICROSECOND_SHIFT) +
                       (1UL << 63));
    mirt_clear_tags(part_of(to, 0, CLOCK_SIZE));
    return 0;
}

unsigned mirt_waittime(struct mirt_place template)
{
    if (template.length < CLOCK_SIZE)
        return MI_SCALAR_INVALID;
    uint64_t microseconds = get_big_endian(template.at, CLOCK_SIZE) >> MICROSECOND_SHIFT;
    struct timespec left = {(time_t)(microseconds / MICROSECONDS),
                            (long)(microseconds % MICROSECONDS * 1000)};
    while (nanosleep(&left, &left) != 0 && errno == EINTR)
        continue;
    return 0;
}
