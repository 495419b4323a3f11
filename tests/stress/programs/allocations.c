/*
 * Makes each kernel allocation of each scenario fail in turn, in a child process of its own. The
 * child either sees the scenario through or is told that memory ran out, and nothing leaks.
 */
#include "check.h"
#include <errno.h>
#include <remi.h>
#include <stdlib.h>
#include <unistd.h>
#include <vax.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* A child's exit status. */
enum outcome {
    DONE,
    TOLD,
    WRONG,
    NOTHING_FAILED = 4, /* added to one of those */
};

static volatile unsigned runs;
static volatile bool was_told;

static bool is_lack_of_memory(unsigned id)
{
    return id == MI_MACHINE_STORAGE || id == MI_STORAGE_QUOTA;
}

static _Noreturn void end_with(enum outcome outcome)
{
    _exit((int)outcome + (remi_fail_allocation(0) ? NOTHING_FAILED : 0));
}

/* An exception that there is no memory to defer comes here as itself. */
MI_PROGRAM(pdeh)
{
    unsigned id = mi_exception_id();
    end_with(is_lack_of_memory(id) || id == 0x7002 ? TOLD : WRONG);
}

MI_PROGRAM(note_failure_to_invoke)
{
    was_told = true;
}

MI_PROGRAM(count)
{
    runs++;
}

static bool has_succeeded(long result)
{
    was_told |= result == -ENOMEM;
    return result >= 0;
}

static bool start_process(void)
{
    struct remi_process_request request = {
        .strings = "idle", .strings_size = 5, .argument_count = 1};
    return has_succeeded(remi_trap1(TRAP_PROCESS_START, (uintptr_t)&request));
}

/* The process ends before the thread runs. */
static bool start_thread(void)
{
    return has_succeeded(remi_trap1(TRAP_THREAD_START, 0));
}

static bool grow_memory(void)
{
    volatile char frame[5 * VAX_PAGE_SIZE];
    uintptr_t untouched = ((uintptr_t)frame & -VAX_PAGE_SIZE) - (3 << 20);
    frame[0] = 1;
    return has_succeeded(remi_trap1(TRAP_MOVE_BREAK, 3 * VAX_PAGE_SIZE)) &&
           has_succeeded(remi_trap2(TRAP_MAP, 0, 3 * VAX_PAGE_SIZE)) &&
           has_succeeded(vax_set_protection((void *)untouched, 2 * VAX_PAGE_SIZE, VAX_UR));
}

MI_PROGRAM(descend)
{
    if (++runs < 50)
        mi_call(descend);
    else
        mi_xctl(count, MI_ARGUMENTS(1, 2));
}

static bool call_deeply(void)
{
    mi_call(descend);
    return runs == 51;
}

MI_PROGRAM(resignal_once, MI_ON(0x7003, MI_IGNORE))
{
    runs += mi_signal(0x7003) == MI_IGNORED;
    mi_resignal();
}

MI_PROGRAM(signal_much_data, MI_ON(0x7001, MI_EXTERNAL(resignal_once)))
{
    static char data[3000];
    mi_signal(0x7001, MI_DATA(data));
}

MI_PROGRAM(catch_and_defer, MI_ON(0x7001, MI_BRANCH(0)), MI_ON(0x7002, MI_DEFER),
           MI_ON(0x7004, MI_IGNORE))
{
    if (!mi_branch_point(0))
        mi_call(signal_much_data);
    runs += mi_signal(0x7002) == MI_DEFERRED;
    mi_set_state(3, MI_STATE_DEFER);
    runs += mi_take_deferred(2, NULL);
}

MI_PROGRAM(change_description, MI_ON(0x7004, MI_IGNORE))
{
    mi_set_state(1, MI_STATE_DISABLE);
}

static bool signal_and_handle(void)
{
    mi_call(catch_and_defer);
    mi_call(change_description);
    return runs == 3;
}

MI_BOUND_PROGRAM(with_cancel_handlers, MI_ON(0x7001, MI_RESIGNAL))
{
    mi_push_cancel_handler(count, 1);
    mi_push_cancel_handler(count);
    mi_signal(0x7001);
}

MI_PROGRAM(with_exit, MI_ON(0x7001, MI_RESIGNAL))
{
    mi_set_exit(count, 1, 2, 3);
    mi_set_return_handler(count, 4);
    mi_call(with_cancel_handlers);
}

MI_PROGRAM(cancel_callees, MI_ON(0x7001, MI_BRANCH(0)))
{
    if (!mi_branch_point(0))
        mi_call(with_exit);
}

static bool run_exits(void)
{
    mi_call(cancel_callees);
    return runs == 4;
}

static bool deliver_asts(void)
{
    if (!has_succeeded(vax_queue_ast(count, 0)) || !has_succeeded(vax_set_timer(1, 0, count, 0)))
        return false;
    while (runs < 2)
        continue;
    return true;
}

static bool signal_events(void)
{
    mi_monitor_event(1, count);
    return mi_signal_event(1, 0) == 1 && runs == 1;
}

static void count_outward(void *unused)
{
    (void)unused;
    runs++;
}

VAX_SERVICE(KERNEL, kernel_service)
{
    return ++runs;
}

VAX_SERVICE(EXECUTIVE, executive_service, MI_ON(MI_ANY, MI_RESIGNAL))
{
    vax_call_outward(VAX_SUPERVISOR, count_outward, NULL);
    return vax_chmk(0);
}

VAX_SERVICE(SUPERVISOR, supervisor_service, MI_ON(MI_ANY, MI_RESIGNAL))
{
    return vax_chme(0);
}

static bool change_modes(void)
{
    return vax_chms(0) == 2;
}

static const struct {
    const char *name;
    bool (*run)(void);
} scenarios[] = {
    {"starting a process", start_process},
    {"starting a thread", start_thread},
    {"growing the stack, the heap and the mappings", grow_memory},
    {"CALLX and XCTL", call_deeply},
    {"signals and handlers", signal_and_handle},
    {"exits", run_exits},
    {"ASTs", deliver_asts},
    {"events", signal_events},
    {"CHMx and REI", change_modes},
};

static _Noreturn void run_child(size_t scenario, unsigned long allocation)
{
    mi_set_pdeh(pdeh);
    mi_monitor_event(MI_EVENT_FAILURE_TO_INVOKE, note_failure_to_invoke);
    remi_fail_allocation(allocation);
    bool is_done = scenarios[scenario].run();
    end_with(is_done ? DONE : was_told ? TOLD : WRONG);
}

/* Where not even an exception can be had, the process ends with one. */
static int outcome_of(size_t scenario, unsigned long allocation)
{
    char first[24], second[24];
    struct remi_process_end end;
    snprintf(first, sizeof first, "%zu", scenario);
    snprintf(second, sizeof second, "%lu", allocation);
    remi_wait_process(remi_start_process(NULL, (const char *[]){"child", first, second, NULL}, 0),
                      &end);
    while (remi_statistics().processes > 1)
        remi_trap0(TRAP_YIELD);
    if (end.cause == REMI_EXITED)
        return end.status;
    return is_lack_of_memory(end.exception) ? TOLD : WRONG;
}

static void check_scenario(size_t scenario)
{
    unsigned long allocation = 0, faults = 0;
    int outcome;
    do {
        struct remi_statistics before = remi_statistics();
        outcome = outcome_of(scenario, ++allocation);
        struct remi_statistics after = remi_statistics();
        bool has_leaked =
            before.kernel_objects != after.kernel_objects ||
            before.free_pages + before.process_pages != after.free_pages + after.process_pages;
        if ((has_leaked || (outcome != TOLD && outcome != DONE + NOTHING_FAILED)) && ++faults)
            printf("# allocation %lu: outcome %d%s\n", allocation, outcome,
                   has_leaked ? ", and a leak" : "");
    } while (outcome < NOTHING_FAILED);
    printf("# %lu allocations\n", allocation - 1);
    check(faults == 0 && allocation > 1, scenarios[scenario].name);
}

int main(int argc, char **argv)
{
    if (strcmp(argv[0], "idle") == 0)
        return 0;
    if (argc == 3)
        run_child(strtoul(argv[1], NULL, 0), strtoul(argv[2], NULL, 0));
    for (size_t scenario = 0; scenario < COUNT_OF(scenarios); scenario++)
        check_scenario(scenario);
    return checks_done();
}
