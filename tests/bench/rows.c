/* Remi's side of the benchmark, through the public API alone. */
#include "measure.h"
#include <remi.h>
#include <threads.h>
#include <vax.h>

#define SIGNALLED 0x7001
#define IDLE_THREADS 999

static const struct mi_exception_header signal_data = {.size = MI_DATA_MIN, .id = {0x70, 0x01}};
static long operations, depth, depth_left;

static void null_trap(long count)
{
    long thread = remi_thread_id(), same = 0;
    for (long i = 0; i < count; i++)
        same += remi_thread_id() == thread;
    handled = same;
}

MI_PROGRAM(count_and_resume)
{
    static const struct mi_return_target resume = {
        .offset = -1, .action = MI_RETURN_BY_OFFSET | MI_RETURN_RESUME};
    handled++;
    mi_rtnexcp(&resume);
}

MI_PROGRAM(fault_loop, MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(count_and_resume)))
{
    for (long i = operations; i; i--)
        divide_by_zero();
}

MI_PROGRAM(signal_loop, MI_ON(SIGNALLED, MI_EXTERNAL(count_and_resume)))
{
    struct mi_signal_attributes attributes = {.target = mi_invocation(0)};
    for (long i = operations; i; i--)
        mi_sigexcp(&attributes, &signal_data);
}

MI_PROGRAM(branch_loop, MI_ON(SIGNALLED, MI_BRANCH(1)))
{
    const struct mi_signal_attributes attributes = {.target = mi_invocation(0)};
    if (mi_branch_point(1))
        handled++;
    if (handled < operations)
        mi_sigexcp(&attributes, &signal_data);
}

MI_PROGRAM(descend, MI_ON(MI_ANY, MI_RESIGNAL))
{
    if (--depth_left)
        mi_call(descend);
    else
        mi_signal(SIGNALLED);
}

MI_PROGRAM(unwind_loop, MI_ON(SIGNALLED, MI_BRANCH(1)))
{
    if (mi_branch_point(1))
        handled++;
    depth_left = depth;
    if (handled < operations)
        mi_call(descend);
}

#define TIMES_5(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
#define TIMES_250(...) TIMES_5(TIMES_5(TIMES_5(__VA_ARGS__, __VA_ARGS__)))

/* One instruction, since all of it counts against the call. */
#define COUNT_ONE() __asm__ volatile("incq %0" : "+m"(handled))

MI_PROGRAM(count_one)
{
    COUNT_ONE();
}

MI_PROGRAM(count_one_described, TIMES_250(MI_ON(SIGNALLED, MI_IGNORE)),
           TIMES_5(MI_ON(MI_ANY, MI_IGNORE)))
{
    COUNT_ONE();
}

VAX_SERVICE(EXECUTIVE, service)
{
    return 1;
}

static void call_loop(mi_program program, long count)
{
    while (count--)
        mi_call(program);
}

static void run_program(mi_program program, long count, long how_deep)
{
    operations = count;
    depth = how_deep;
    mi_call(program);
}

#define ROW(name, statement)     \
    static void name(long count) \
    {                            \
        statement;               \
    }

ROW(fault_resume, run_program(fault_loop, count, 0))
ROW(signal_resume, run_program(signal_loop, count, 0))
ROW(signal_branch, run_program(branch_loop, count, 0))
ROW(unwind_10, run_program(unwind_loop, count, 10))
ROW(unwind_100, run_program(unwind_loop, count, 100))
ROW(unwind_1000, run_program(unwind_loop, count, 1000))
ROW(unwind_10000, run_program(unwind_loop, count, 10000))
ROW(callx_rtx, call_loop(count_one, count))
ROW(callx_rtx_255, call_loop(count_one_described, count))
ROW(mode_round_trip, while (count--) handled += vax_chme(0))
ROW(ast, while (count--) vax_queue_ast(count_one, 0))

/* A turn counts only if the other thread has had one since. */
static int take_turns(void *own)
{
    static void *volatile last;
    while (handled < operations) {
        handled += last != own;
        last = own;
        thrd_yield();
    }
    return 0;
}

static void thread_switch(long count)
{
    thrd_t other;
    operations = count;
    if (thrd_create(&other, take_turns, &other) != thrd_success)
        abort();
    take_turns(NULL);
    thrd_join(other, NULL);
}

static int stay_idle(void *unused)
{
    (void)unused;
    return thrd_sleep(&(struct timespec){.tv_sec = 1000000}, NULL);
}

static size_t bytes_in_use(void)
{
    struct remi_statistics now = remi_statistics();
    return (now.total_pages - now.free_pages) * VAX_PAGE_SIZE;
}

static size_t kernel_bytes_in_use(void)
{
    return bytes_in_use() - remi_statistics().process_pages * VAX_PAGE_SIZE;
}

/* It comes last, since the threads stay. */
static void among_1000_threads(long count)
{
    static bool has_threads;
    size_t all = bytes_in_use(), kernel = kernel_bytes_in_use();
    for (int i = 0; i < IDLE_THREADS && !has_threads; i++) {
        thrd_t thread;
        if (thrd_create(&thread, stay_idle, NULL) != thrd_success)
            abort();
        thrd_yield();
    }
    if (!has_threads)
        printf("row kernel-bytes-per-thread %zu\nrow all-bytes-per-thread %zu\n",
               (kernel_bytes_in_use() - kernel) / IDLE_THREADS,
               (bytes_in_use() - all) / IDLE_THREADS);
    has_threads = true;
    signal_resume(count);
}

static const struct row rows[] = {
    {"null-trap", null_trap, 1000},
    {"fault-resume", fault_resume, 200},
    {"signal-resume", signal_resume, 200},
    {"signal-branch", signal_branch, 500},
    {"unwind-10", unwind_10, 100},
    {"unwind-100", unwind_100, 20},
    {"unwind-1000", unwind_1000, 2},
    {"unwind-10000", unwind_10000, 1},
    {"callx-rtx", callx_rtx, 1000},
    {"callx-rtx-255", callx_rtx_255, 1000},
    {"mode-round-trip", mode_round_trip, 50},
    {"ast", ast, 200},
    {"thread-switch", thread_switch, 500},
    {"signal-resume-1000-threads", among_1000_threads, 200},
};

int main(int argc, char **argv)
{
    if (argc <= 2) {
        size_t before = kernel_bytes_in_use();
        unwind_10000(1);
        printf("row kernel-bytes-per-invocation %zu\n", (kernel_bytes_in_use() - before) / 10000);
    }
    measure_rows(rows, sizeof rows / sizeof rows[0], argc, argv);
    return 0;
}
