/* Moves bytes to and from host files, and watches for the input that a program waits for. */
#include "qemu/channel/transfer.h"

#include "qemu/channel/open_file.h"
#include "qemu/host/caught_signals.h"
#include "qemu/host/text.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct pollfd *watched;
static size_t watched_count;

static void make_room(size_t more)
{
    watched = allocated(reallocarray(watched, watched_count + more, sizeof *watched));
}

static void watch(int file)
{
    for (size_t i = 0; i < watched_count; i++)
        if (watched[i].fd == file)
            return;
    make_room(1);
    watched[watched_count++] = (struct pollfd){file, POLLIN, 0};
}

enum awaited transfer_await_input(struct pollfd *others, size_t other_count, int milliseconds)
{
    bool has_come = false;
    make_room(other_count);
    memcpy(watched + watched_count, others, other_count * sizeof *others);
    signals_begin_wait();
    int ready = poll(watched, watched_count + other_count, milliseconds);
    signals_end_wait();
    if (ready <= 0)
        return ready == 0 ? AWAITED_IN_VAIN : AWAITED_OTHER;
    memcpy(others, watched + watched_count, other_count * sizeof *others);
    for (size_t i = 0; i < watched_count; i++)
        has_come |= watched[i].revents != 0;
    /* Every reader is woken, and those that still have nothing ask again. */
    if (has_come)
        watched_count = 0;
    return has_come ? AWAITED_INPUT : AWAITED_OTHER;
}

/* One read or write. Another process may have set O_NONBLOCK on a stream that it shares. */
static int64_t move_some(int file, void *bytes, size_t size, short direction)
{
    struct pollfd ready = {file, direction, 0};
    ssize_t count;
    signals_begin_wait();
    do
        count = direction == POLLIN ? read(file, bytes, size) : write(file, bytes, size);
    while (count < 0 && errno == EAGAIN && poll(&ready, 1, -1) > 0);
    int64_t result = count < 0 ? -errno : count;
    signals_end_wait();
    return result;
}

static int64_t move_all(int file, uint8_t *bytes, size_t size, short direction)
{
    size_t done = 0;
    int64_t count;
    do {
        count = move_some(file, bytes + done, size - done, direction);
        done += count > 0 ? count : 0;
    } while (count > 0 && done < size && !signals_overdue() && !signals_fatal());
    return done > 0 ? (int64_t)done : count;
}

int64_t transfer_read(int file, void *bytes, size_t size)
{
    struct pollfd input = {file, POLLIN, 0};
    if (size > 0 && poll(&input, 1, 0) <= 0 && is_open_to_read(file)) {
        watch(file);
        return -EAGAIN;
    }
    return move_some(file, bytes, size, POLLIN);
}

int64_t transfer_read_whole(int file, void *bytes, size_t size)
{
    return isatty(file) ? move_some(file, bytes, size, POLLIN)
                        : move_all(file, bytes, size, POLLIN);
}

int64_t transfer_write(int file, const void *bytes, size_t size)
{
    return move_all(file, (uint8_t *)bytes, size, POLLOUT);
}
