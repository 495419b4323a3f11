/* A handler that leaves printf or malloc for good leaves no lock behind, and ASTs wait outside. */
#include <malloc.h>
#include <setjmp.h>
#include <stdlib.h>
#include <threads.h>
#include <vax.h>

#include "check.h"

static char *volatile wild = (char *)0x7000;
static FILE *stream;
static jmp_buf place;
static volatile int asts;
static volatile bool ast_saw_damage;

MI_PROGRAM(count_ast)
{
    asts++;
}

static int try_stream(void *unused)
{
    (void)unused;
    if (ftrylockfile(stream) != 0)
        return false;
    funlockfile(stream);
    return true;
}

static bool others_can_lock(void)
{
    thrd_t thread;
    int result = false;
    (void)thrd_create(&thread, try_stream, NULL);
    (void)thrd_join(thread, &result);
    return result;
}

static bool all_is_free(void)
{
    int before = asts;
    vax_queue_ast(count_ast, 0);
    return asts == before + 1 && others_can_lock();
}

static int use_heap(void *unused)
{
    (void)unused;
    void *volatile memory = malloc(1);
    free(memory);
    return 1;
}

MI_PROGRAM(branch_from_printf, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (mi_branch_point(0) == 0)
        (void)fprintf(stream, "<%s>", wild);
}

MI_PROGRAM(branch_from_free, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (mi_branch_point(0) == 0)
        free(wild);
}

MI_PROGRAM(print_wildly, MI_ON(MI_ANY, MI_RESIGNAL))
{
    (void)fprintf(stream, "<%s>", wild);
}

MI_PROGRAM(resume_caller)
{
    mi_resume_at(-2);
}

MI_PROGRAM(cancel_by_return, MI_ON(MI_ANY, MI_EXTERNAL(resume_caller)))
{
    mi_call(print_wildly);
}

MI_PROGRAM(jump_out)
{
    longjmp(place, 1);
}

MI_PROGRAM(jump_from_printf, MI_ON(MI_ANY, MI_EXTERNAL(jump_out)))
{
    if (setjmp(place) == 0)
        (void)fprintf(stream, "<%s>", wild);
}

/* NOLINTNEXTLINE(misc-no-recursion): it overflows the stack, somewhere in the library. */
static void print_ever_deeper(volatile char *above)
{
    volatile char frame[2000] = {0};
    if (*above == 0 && fprintf(stream, "%.0s", "") >= 0)
        print_ever_deeper(frame);
    *above = 1;
}

MI_PROGRAM(overflow_in_printf, MI_ON(MI_STACK_OVERFLOW, MI_BRANCH(0)))
{
    if (mi_branch_point(0) == 0)
        print_ever_deeper(&(char){0});
}

static void check_abandoning(void)
{
    mi_call(branch_from_printf);
    check(all_is_free(), "a branch point out of printf");
    mi_call(cancel_by_return);
    check(all_is_free(), "RTNEXCP past the invocation that was in printf");
    mi_call(jump_from_printf);
    check(all_is_free(), "longjmp out of printf's handler");
    mi_call(overflow_in_printf);
    check(all_is_free(), "a stack overflow inside printf");

    thrd_t thread;
    int result = 0;
    mi_call(branch_from_free);
    (void)thrd_create(&thread, use_heap, NULL);
    (void)thrd_join(thread, &result);
    check(result && all_is_free(), "a branch point out of free");
}

static void check_holding(void)
{
    flockfile(stream);
    if (setjmp(place) == 0) {
        flockfile(stream);
        longjmp(place, 1);
    }
    check(!others_can_lock(), "longjmp keeps a lock that was taken before the setjmp");
    int before = asts;
    vax_queue_ast(count_ast, 0);
    check_equal(asts, before, "an AST waits while a lock is held");
    funlockfile(stream);
    check_equal(asts, before + 1, "and runs when the last is released");
    check(all_is_free(), "which leaves none");
}

MI_PROGRAM(branch_from_signal, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (mi_branch_point(0) == 0) {
        flockfile(stream);
        mi_signal(0x7001);
    }
}

MI_PROGRAM(jump_from_signal, MI_ON(MI_ANY, MI_EXTERNAL(jump_out)))
{
    if (setjmp(place) == 0) {
        flockfile(stream);
        mi_signal(0x7001);
    }
}

MI_PROGRAM(branch_in_handler)
{
    mi_call(branch_from_printf);
    check(!others_can_lock(), "a fault in a handler spares the locks of the code that faulted");
    mi_resume();
}

MI_PROGRAM(fault_while_holding, MI_ON(MI_ANY, MI_EXTERNAL(branch_in_handler)))
{
    flockfile(stream);
    *wild = 1;
    funlockfile(stream);
}

static void check_flockfile(void)
{
    flockfile(stream);
    mi_call(branch_from_printf);
    check(all_is_free(), "a branch from a fault releases a lock older than the branch point");
    funlockfile(stream);
    check(all_is_free(), "funlockfile is harmless after a branch point has released the lock");

    mi_call(branch_from_signal);
    check(all_is_free(), "a branch from a signal releases what was taken since the branch point");
    flockfile(stream);
    mi_call(branch_from_signal);
    check(!others_can_lock(), "and spares what was taken before it");
    funlockfile(stream);
    mi_call(jump_from_signal);
    check(all_is_free(), "longjmp from a signal's handler releases them too");
    mi_call(fault_while_holding);
}

static bool churn(size_t size, double number, const char *wanted)
{
    char *text = malloc(size);
    bool is_right = text && snprintf(text, size, "%.3f", number) > 0 && strcmp(text, wanted) == 0;
    free(text);
    return is_right;
}

MI_PROGRAM(churn_in_ast)
{
    ast_saw_damage |= !churn(16 + asts++ % 300, 98765.4321, "98765.432");
}

static void check_asts(void)
{
    bool is_right = churn(16, 1234.5, "1234.500");
    size_t used = mallinfo().uordblks;
    long timer = vax_set_timer(100000, 100000, churn_in_ast, 0);
    asts = 0;
    for (size_t round = 0; asts < 300; round++)
        is_right &= churn(16 + round % 500, 1234.5, "1234.500");
    vax_cancel_timer(timer);
    check(is_right && !ast_saw_damage, "ASTs and the code they interrupt use malloc and snprintf");
    check(mallinfo().uordblks - used < 1000, "and the heap's books still balance");
}

int main(void)
{
    static char buffer[1000];
    stream = fmemopen(buffer, sizeof buffer, "w");
    check_abandoning();
    check_holding();
    check_flockfile();
    check_asts();
    return checks_done();
}
