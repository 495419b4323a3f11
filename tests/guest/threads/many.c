/* A thousand threads, then all that there can be, and nothing left behind. */
#include <malloc.h>
#include <remi.h>
#include <threads.h>

#include "check.h"

static thrd_t threads[REMI_THREADS_MAX];
static mtx_t gate;
static int arrived;

static int wait_at_gate(void *number)
{
    __atomic_add_fetch(&arrived, 1, __ATOMIC_RELAXED);
    (void)mtx_lock(&gate);
    (void)mtx_unlock(&gate);
    return (int)(intptr_t)number;
}

static int print_a_number(void *unused)
{
    (void)unused;
    char text[400];
    return snprintf(text, sizeof text, "%f", 1e300);
}

/* Returns how many began. All are waiting by then. */
static int start(thrd_start_t function, int wanted, int *outcome)
{
    (void)mtx_lock(&gate);
    intptr_t count = arrived = 0;
    while (count < wanted &&
           (*outcome = thrd_create(&threads[count], function, (void *)count)) == thrd_success)
        count++;
    while (function == wait_at_gate && __atomic_load_n(&arrived, __ATOMIC_RELAXED) < count)
        thrd_yield();
    return (int)count;
}

/* Returns how many gave their own number as their result. */
static int finish(int count)
{
    (void)mtx_unlock(&gate);
    int right = 0;
    for (int index = 0, result; index < count; index++)
        right += thrd_join(threads[index], &result) == thrd_success && result == index;
    while (remi_statistics().threads > 1)
        thrd_yield();
    return right;
}

int main(void)
{
    int outcome;
    (void)mtx_init(&gate, mtx_plain);
    uint64_t free_before = remi_statistics().free_pages;
    check_equal(start(wait_at_gate, 1000, &outcome), 1000, "1,000 threads run at once");
    uint64_t each = (free_before - remi_statistics().free_pages) * 4096 / 1000;
    printf("# an idle thread takes %lu bytes\n", (unsigned long)each);
    check(each <= 32768, "an idle thread takes at most 32 KiB");
    check_equal(finish(1000), 1000, "and each gives its own result");

    int count = start(wait_at_gate, REMI_THREADS_MAX, &outcome);
    check_equal(count, REMI_THREADS_MAX - 1, "there can be 4,096, counting the first");
    check_equal(outcome, thrd_error, "one more is an error");
    check_equal(finish(count), count, "and the rest go on");

    finish(start(print_a_number, 1, &outcome));
    struct remi_statistics before = remi_statistics();
    size_t heap_before = mallinfo().uordblks;
    finish(start(print_a_number, 100, &outcome));
    check_equal(remi_statistics().kernel_objects, before.kernel_objects, "no kernel object stays");
    check_equal(mallinfo().uordblks, heap_before, "and nothing stays on the heap");
    return checks_done();
}
