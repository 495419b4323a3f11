/* Threads that never yield take turns, and each keeps its own state. */
#include <errno.h>
#include <fenv.h>
#include <mi.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <threads.h>

#include "check.h"

enum {
    THREADS = 4,
    SWITCHES = 12
};

enum loss {
    LOST_ERRNO = 1,
    LOST_LOCAL = 2,
    LOST_FLOAT = 4,
    LOST_HEAP = 8,
};

static const int roundings[THREADS] = {FE_TONEAREST, FE_UPWARD, FE_DOWNWARD, FE_TOWARDZERO};
static atomic_int running = -1, switches;
static thread_local int local = 100;
static volatile double one = 1, ten = 10;

static bool heap_and_stdio_work(int number)
{
    char *text = malloc(32 + 100 * number);
    bool is_right =
        text && snprintf(text, 32, "%d.5", number) == 3 && strtod(text, NULL) == number + 0.5;
    free(text);
    return is_right;
}

static int spin(void *argument)
{
    int number = (int)(intptr_t)argument;
    local += number;
    errno = 1000 + number;
    fesetround(roundings[number]);
    volatile double sse = one / ten;
    volatile long double x87 = (long double)one / ten;
    int losses = 0;
    while (switches < SWITCHES) {
        switches += atomic_exchange(&running, number) != number;
        losses |= heap_and_stdio_work(number) ? 0 : LOST_HEAP;
        losses |= errno == 1000 + number ? 0 : LOST_ERRNO;
        losses |= local == 100 + number ? 0 : LOST_LOCAL;
        bool is_same = sse == one / ten && x87 == (long double)one / ten;
        losses |= is_same && fegetround() == roundings[number] ? 0 : LOST_FLOAT;
    }
    return losses;
}

static int exits_run;

MI_PROGRAM(note_exit)
{
    exits_run++;
}

static int end_by(void *is_rtx)
{
    mi_set_exit(note_exit);
    if (is_rtx)
        mi_rtx(0);
    thrd_exit(3);
}

static int result_of_ending(bool is_rtx)
{
    thrd_t thread;
    int result = -1;
    (void)thrd_create(&thread, end_by, (void *)is_rtx);
    (void)thrd_join(thread, &result);
    return result;
}

int main(void)
{
    thrd_t threads[THREADS];
    for (intptr_t index = 0; index < THREADS; index++)
        (void)thrd_create(&threads[index], spin, (void *)index);
    int losses = 0;
    for (int index = 0, result = -1; index < THREADS; index++) {
        (void)thrd_join(threads[index], &result);
        losses |= result;
    }
    check(switches >= SWITCHES, "threads are preempted");
    check_equal(losses & LOST_ERRNO, 0, "each has its own errno");
    check_equal(losses & LOST_LOCAL, 0, "and thread-local data");
    check_equal(losses & LOST_FLOAT, 0, "and SSE and x87 state");
    check_equal(losses & LOST_HEAP, 0, "and they share the heap safely");

    check(result_of_ending(true) == 0 && exits_run == 0, "RTX-4: RTX ends another thread alone");
    check(result_of_ending(false) == 3 && exits_run == 1, "thrd_exit cancels its invocations");
    return checks_done();
}
