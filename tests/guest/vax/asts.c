/* When ASTs run, and in what order. remi-options: --privileged --deterministic */
#include "in_mode.h"
#include <errno.h>
#include <threads.h>

MI_PROGRAM(say)
{
    note("%s@%d", (const char *)mi_argument(1), vax_mode());
}

static long queue(int mode, mi_program program, const char *name)
{
    return vax_request_ast(&(struct vax_ast_request){
        .program = program, .argument = (uintptr_t)name, .mode = (uint32_t)mode});
}

static void note_level(void)
{
    note("%d", (int)vax_mfpr(VAX_ASTLVL));
}

static void queue_for_all(void)
{
    vax_set_ipl(VAX_IPL_AST);
    for (int mode = VAX_USER; mode >= VAX_KERNEL; mode--) {
        queue(mode, say, "a");
        queue(mode, say, "b");
        note_level();
    }
}

static void queue_outward(uintptr_t mode)
{
    for (int target = VAX_USER; target >= VAX_KERNEL; target--)
        queue(target, say, "x");
    note("leaving%d", (int)mode);
}

static void through_supervisor(uintptr_t unused)
{
    (void)unused;
    in_mode(VAX_EXECUTIVE, queue_outward, VAX_EXECUTIVE);
    note("leaving2");
}

static void queue_own(uintptr_t name)
{
    queue(vax_mode(), say, (const char *)name);
}

MI_PROGRAM(queue_more)
{
    note("(");
    queue(VAX_USER, say, "second");
    in_mode(VAX_SUPERVISOR, queue_own, (uintptr_t) "inner");
    in_kernel(note_level);
    note(")");
}

VAX_HANDLER(at_level_one)
{
    static bool has_run;
    note("(");
    if (!has_run) {
        has_run = true;
        vax_request_interrupt(1);
        queue(VAX_KERNEL, say, "ast");
    }
    note(")");
}

static void interrupt_level_one(void)
{
    vax_set_vector(SCB_SOFTWARE(1), at_level_one, 0);
    vax_request_interrupt(1);
}

static void check_order(void)
{
    in_kernel(interrupt_level_one);
    check_story("( ast@0 ) ( )", "VAX-5: an AST at IPL 1 does not let level 1 in");
    queue(VAX_KERNEL, say, "now");
    check_story("now@3", "VAX-9: an AST runs at once, and never above the mode that asked");
    in_kernel(queue_for_all);
    check_story("3 2 1 0 a@0 b@0 a@1 b@1 a@2 b@2 a@3 b@3",
                "VAX-9: ASTLVL is the innermost, and inner modes go first, each in order");
    in_mode(VAX_SUPERVISOR, through_supervisor, 0);
    check_story("x@1 x@1 leaving1 x@2 leaving2 x@3", "VAX-9: one waits while an inner mode runs");
    queue(VAX_USER, queue_more, "");
    check_story("( inner@2 4 ) second@3", "VAX-9: one at a time for each mode");
}

static void check_disabling(void)
{
    check(vax_enable_asts(false), "VAX-9: ASTs start enabled");
    queue(VAX_USER, say, "held");
    in_mode(VAX_EXECUTIVE, queue_own, (uintptr_t) "free");
    in_kernel(note_level);
    note("%d", vax_enable_asts(true));
    check_story("free@1 4 held@3 0", "VAX-9: disabling holds back one mode's, until enabled");

    int queued = 0;
    long result;
    vax_enable_asts(false);
    while ((result = queue(VAX_USER, say, "")) == 0)
        queued++;
    vax_enable_asts(true);
    take_story();
    check(queued == 4096 && result == -EAGAIN, "VAX-9: a thread can have 4,096 waiting");
}

MI_PROGRAM(fail, PASS_ON)
{
    queue(VAX_USER, say, "next");
    load(0);
}

static void queue_failing(uintptr_t unused)
{
    (void)unused;
    queue(VAX_USER, fail, "");
}

VAX_PROGRAM(EXECUTIVE, executive_only)
{
}

static volatile int runs;
static long timer;
static uint64_t last_run;

MI_PROGRAM(count)
{
    last_run = remi_ticks();
    if (++runs == mi_integer_argument(1))
        vax_cancel_timer(timer);
}

static void sleep_for(long microseconds)
{
    struct timespec time = {0, microseconds * 1000};
    while (thrd_sleep(&time, &time) == -1)
        continue;
}

static void check_timers(void)
{
    uint64_t start = remi_ticks();
    vax_set_timer(instructions(300000), 0, count, 0);
    sleep_for((long)instructions(2000));
    check(runs == 1 && last_run - start >= 300000 && last_run - start < 320000,
          "VAX-9: a timer's AST comes once, on time, and wakes a sleeping thread");
    timer = vax_set_timer(1000, 50000, count, 6);
    sleep_for(2000);
    check_equal(runs, 6, "VAX-9: an interval repeats it until it is cancelled");
    check_equal(vax_cancel_timer(timer), -ESRCH, "VAX-9: which can be done once");

    vax_enable_asts(false);
    timer = vax_set_timer(1000, 0, count, 0);
    sleep_for(100);
    vax_cancel_timer(timer);
    vax_enable_asts(true);
    check_equal(runs, 6, "VAX-9: cancelling takes back an AST that has not begun");
}

static volatile long worker_id, ran_on;

MI_PROGRAM(find_thread)
{
    ran_on = remi_thread_id();
}

static int work(void *unused)
{
    (void)unused;
    worker_id = remi_thread_id();
    while (!ran_on)
        thrd_yield();
    return 0;
}

static void check_threads(void)
{
    thrd_t thread;
    thrd_create(&thread, work, NULL);
    while (!worker_id)
        thrd_yield();
    struct vax_ast_request request = {.program = find_thread, .thread = (uint32_t)worker_id};
    vax_enable_asts(false);
    vax_request_ast(&request);
    thrd_join(thread, NULL);
    vax_enable_asts(true);
    check_equal(ran_on, worker_id, "VAX-9: each thread has its own queues and settings");
    sleep_for(100);
    check_equal(vax_request_ast(&request), -ESRCH, "VAX-9: one that has ended has none");
}

int main(void)
{
    check_order();
    check_disabling();
    note("%x", attempt(queue_failing, 0));
    check_story("next@3 2401", "VAX-9: cancelling an AST's invocation ends it, and the next runs");
    check_equal(queue(VAX_USER, executive_only, ""), -EPERM, "VAX-9: an inner program is refused");
    check_equal(queue(VAX_USER, note_level, ""), -EINVAL, "VAX-9: and so is a plain function");
    check_timers();
    check_threads();
    return checks_done();
}
