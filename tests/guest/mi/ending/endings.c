/* Ways for a process to end. tests/command/endings.bats runs the one that argument 1 names. */
#include <mi.h>
#include <remi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>

static const char *ending = "";

static bool is(const char *name)
{
    return strcmp(ending, name) == 0;
}

MI_PROGRAM(say)
{
    printf("%s ", (const char *)mi_argument(1));
}

static void say_atexit(void)
{
    printf("atexit ");
}

MI_PROGRAM(pdeh)
{
    printf("PDEH:%04X ", mi_exception_id());
    if (is("pdeh-resignals"))
        mi_resignal();
    if (is("pdeh-fails"))
        mi_signal(0x7002);
}

static int nesting;

static void nest(void)
{
    if (++nesting >= 128)
        printf("%d ", nesting);
    mi_signal(0x7004);
}

MI_PROGRAM(failing_exit)
{
    printf("failing ");
    mi_signal(0x7005);
}

MI_PROGRAM(leaving_exit)
{
    printf("leaving ");
    thrd_exit(0);
}

/* NOLINTNEXTLINE(misc-no-recursion): it is there to fill the stack. */
static int use_stack(int depth)
{
    volatile int frame[100] = {depth};
    return frame[0] ? use_stack(depth + 1) + frame[1] : 0;
}

MI_PROGRAM(callee, MI_ON(MI_IDS(0x7003, 0x7004), MI_INTERNAL(nest)))
{
    mi_set_exit(is("exit-fails") ? failing_exit : say, "exit:callee");
    if (is("exit-leaves"))
        mi_set_exit(leaving_exit);
    if (is("exit"))
        exit(7);
    if (is("abort"))
        abort();
    if (is("quota") && remi_set_quota((remi_statistics().process_pages + 8) * 4096) == 0)
        use_stack(1);
    mi_signal(is("nesting") ? 0x7003 : 0x7001);
}

MI_PROGRAM(successor)
{
    printf("successor ");
}

int main(int argc, char **argv)
{
    ending = argc > 1 ? argv[1] : "";
    atexit(say_atexit);
    mi_set_exit(say, "exit:main");
    mi_set_return_handler(say, "return:main");
    if (is("return"))
        return 5;
    if (is("rtx"))
        mi_rtx(0);
    if (is("xctl"))
        mi_xctl(successor, NULL);
    if (strncmp(ending, "pdeh", 4) == 0 || is("removed-pdeh"))
        mi_set_pdeh(pdeh);
    if (is("removed-pdeh"))
        mi_set_pdeh(NULL);
    mi_call(callee);
    return 1;
}
