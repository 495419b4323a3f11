/* A process starts another and learns how it ended. The child is this program, given a part. */
#include <errno.h>
#include <mi.h>
#include <remi.h>
#include <stdlib.h>
#include <threads.h>
#include <unistd.h>

#include "check.h"

#define MEBIBYTE (1 << 20)

static volatile int zero, marker = 1;

static int sleep_for_ever(void *unused)
{
    (void)unused;
    return (int)sleep(1000000);
}

static int spin_for_ever(void *unused)
{
    (void)unused;
    while (marker)
        continue;
    return 0;
}

static int take_mebibytes(int wanted)
{
    static char *volatile block;
    int count = 0;
    for (; count < wanted && (block = malloc(MEBIBYTE)); count++)
        memset(block, 1, MEBIBYTE);
    return count;
}

MI_PROGRAM(die_deep)
{
    if (mi_invocation_count(die_deep) < 500)
        mi_call(die_deep);
    marker /= zero;
}

static void die_rich(void)
{
    thrd_t thread;
    for (int count = 0; count < 20; count++)
        (void)thrd_create(&thread, count ? sleep_for_ever : spin_for_ever, NULL);
    thrd_yield();
    take_mebibytes(4);
    mi_call(die_deep);
}

static int play(const char *part, int argc, char **argv)
{
    if (strcmp(part, "arguments") == 0)
        return argc == 4 && !argv[2][0] && strcmp(argv[3], "a b") == 0 && getenv("HEIR") ? 42 : 1;
    if (strcmp(part, "marker") == 0)
        return marker++;
    if (strcmp(part, "hoard") == 0)
        return take_mebibytes(100);
    if (strcmp(part, "die") == 0)
        die_rich();
    abort();
}

static struct remi_process_end run(const char *part, size_t quota)
{
    struct remi_process_end end = {.status = -1};
    const char *arguments[] = {"child", part, "", "a b", NULL};
    remi_wait_process(remi_start_process(NULL, arguments, quota), &end);
    return end;
}

static void check_endings(void)
{
    setenv("HEIR", "", 1);
    struct remi_process_end end = run("arguments", 0);
    check(end.cause == REMI_EXITED && end.status == 42, "a child gets arguments and environment");
    marker = 5;
    check(run("marker", 0).status == 1 && marker == 5, "and memory of its own, fresh");
    end = run("abort", 0);
    check(end.cause == REMI_ABORTED && end.status == 134, "its parent learns of an abort");
    end = run("die", 0);
    check(end.cause == REMI_UNHANDLED && end.status == 134 && end.exception == MI_ZERO_DIVIDE,
          "and of an unhandled exception, with its ID");
    check_equal(run("hoard", 7 * MEBIBYTE + MEBIBYTE / 2).status, 7, "MCH-6: a quota stops malloc");
}

static void check_death_frees_all(void)
{
    struct remi_statistics before = remi_statistics();
    run("die", 0);
    struct remi_statistics after = remi_statistics();
    check_equal(after.free_pages, before.free_pages, "a child's death frees its pages");
    check_equal(after.kernel_objects, before.kernel_objects, "and its kernel objects");
    check(after.threads == 1 && after.processes == 1, "and ends all its threads");
}

static void check_limit(void)
{
    static long children[REMI_PROCESSES_MAX];
    const char *arguments[] = {"child", "marker", NULL};
    int count = 0;
    while (count < REMI_PROCESSES_MAX &&
           (children[count] = remi_start_process(NULL, arguments, 0)) > 0)
        count++;
    check(count == REMI_PROCESSES_MAX - 1 && children[count] == -EAGAIN,
          "there can be 256 processes, counting those not yet waited for");
    int exited = 0;
    for (struct remi_process_end end; count-- > 0;)
        exited += remi_wait_process(children[count], &end) == 0 && end.status == 1;
    check_equal(exited, REMI_PROCESSES_MAX - 1, "and each ran");
    check_equal(remi_wait_process(children[0], NULL), -ECHILD, "a child is waited for once");
}

static void check_refusals(void)
{
    static char huge[REMI_STRINGS_MAX + 1];
    memset(huge, 'x', REMI_STRINGS_MAX);
    check_equal(remi_start_process(NULL, (const char *[]){huge, NULL}, 0), -E2BIG,
                "too long an argument list is E2BIG");
    check_equal(remi_wait_process(remi_process_id(), NULL), -ECHILD, "only a child is waited for");
    check_equal(remi_fail_allocation(1), -EPERM, "failing allocations needs --privileged");
    check(remi_set_quota(64 * MEBIBYTE) == 0 && remi_set_quota(65 * MEBIBYTE) == -EPERM,
          "a quota can only be lowered");
}

int main(int argc, char **argv)
{
    if (argc > 1)
        return play(argv[1], argc, argv);
    check_endings();
    check_death_frees_all();
    check_limit();
    check_refusals();
    return checks_done();
}
