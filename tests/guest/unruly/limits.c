/*
 * Each count that a program can run up stops exactly at its limit, with an error or an exception.
 *
 * remi-options: --memory 64M
 */
#include "modes.h"
#include <errno.h>

static unsigned long reached;

MI_PROGRAM(nothing)
{
}

MI_PROGRAM(descend, MI_ON(MI_ANY, MI_RESIGNAL))
{
    reached = mi_invocation(0).place;
    mi_call(descend);
}

MI_BOUND_PROGRAM(push_cancel_handlers, MI_ON(MI_ANY, MI_RESIGNAL))
{
    for (reached = 0;; reached++)
        mi_push_cancel_handler(nothing);
}

MI_PROGRAM(add_monitors, MI_ON(MI_ANY, MI_RESIGNAL))
{
    for (reached = 0;; reached++)
        mi_monitor_event((uint32_t)reached, nothing);
}

static void call(uintptr_t program)
{
    mi_call((mi_program)program);
}

static void check_count(mi_program program, unsigned long limit, const char *name)
{
    bool is_refused = raised_by(call, (uintptr_t)program) == MI_MACHINE_STORAGE;
    check_equal(is_refused ? reached : 0, limit, name);
}

static void set_exit_with(uintptr_t count)
{
    static uintptr_t list[MI_ARGUMENTS_MAX + 2];
    list[0] = count;
    mi_setiexit(nothing, (const void *)list);
}

static void check_timers(void)
{
    long result;
    for (reached = 0; (result = vax_set_timer(UINT64_MAX - reached, 0, nothing, 0)) > 0;)
        reached++;
    check_equal(result == -EAGAIN ? reached : 0, REMI_ASTS_MAX, "ASTs and timers");
}

static long start_with(size_t size, size_t quota)
{
    static const char strings[REMI_STRINGS_MAX + 1] = "child";
    struct remi_process_request request = {NULL, 0, strings, size, 2, quota};
    return remi_trap1(TRAP_PROCESS_START, (uintptr_t)&request);
}

static void check_memory_requests(void)
{
    struct remi_statistics before = remi_statistics();
    check_equal(remi_trap1(TRAP_MOVE_BREAK, 64 << 20), -ENOMEM, "more heap than there is memory");
    check_equal(remi_trap1(TRAP_MOVE_BREAK, (before.free_pages - 1) * VAX_PAGE_SIZE), -ENOMEM,
                "a heap that would leave no room to raise an exception");
    check_equal(remi_trap1(TRAP_MOVE_BREAK, 1UL << 63), -ENOMEM, "a break that wraps around");
    check_equal(remi_trap1(TRAP_MOVE_BREAK, -(8UL << 20)), -ENOMEM, "a break inside the image");
    check_equal(start_with(REMI_STRINGS_MAX + 1, 0), -E2BIG, "one byte too many of arguments");
    check_equal(start_with(7, VAX_PAGE_SIZE), -ENOMEM, "a quota smaller than the image");
    check_equal(remi_statistics().free_pages, before.free_pages, "those refusals keep no page");
}

int main(int argc, char **argv)
{
    if (argc > 1 && strcmp(argv[0], "child") == 0)
        return 0;
    check_count(descend, REMI_INVOCATIONS_MAX, "invocations");
    check_count(push_cancel_handlers, REMI_CANCEL_HANDLERS_MAX, "cancel handlers");
    check_count(add_monitors, REMI_MONITORS_MAX, "event monitors");
    check_raises(set_exit_with, MI_ARGUMENTS_MAX, 0, "an exit may have 255 arguments");
    check_raises(set_exit_with, MI_ARGUMENTS_MAX + 1, MI_TEMPLATE_INVALID, "and no more");
    check_timers();
    check_memory_requests();
    return checks_done();
}
