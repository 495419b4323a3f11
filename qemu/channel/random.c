/* Takes random bytes from the host's kernel, or for a run that must repeat, from a fixed seed. */
#include "qemu/channel/random.h"

#include <errno.h>
#include <string.h>
#include <sys/random.h>

/* The generator SplitMix64. Its numbers are evenly spread, and no secret. */
static uint64_t next_in_series(void)
{
    static uint64_t state;
    uint64_t number = state += 0x9E3779B97F4A7C15;
    number = (number ^ number >> 30) * 0xBF58476D1CE4E5B9;
    number = (number ^ number >> 27) * 0x94D049BB133111EB;
    return number ^ number >> 31;
}

static ssize_t take_from_series(uint8_t *bytes, size_t size)
{
    uint64_t number = next_in_series();
    size_t count = size < sizeof number ? size : sizeof number;
    memcpy(bytes, &number, count);
    return (ssize_t)count;
}

int64_t random_fill(uint8_t *bytes, size_t size, bool is_deterministic)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = is_deterministic ? take_from_series(bytes + done, size - done)
                                         : getrandom(bytes + done, size - done, 0);
        if (count < 0)
            return -errno;
        done += count;
    }
    return (int64_t)size;
}
