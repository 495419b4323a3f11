/* A handler's floating-point state is saved only once something uses it, whoever that is. */
#include "check.h"
#include <threads.h>
#include <vax.h>

#define SIGNALLED 0x7001
#define ROUNDS 200 /* enough for saving to go from lazy to eager and back, several times */

static void (*work)(void);

static void nothing(void)
{
}

static void spoil(void)
{
    __asm__ volatile("pcmpeqd %%xmm7, %%xmm7\nfninit" : : : "xmm7");
}

MI_PROGRAM(spoiler)
{
    spoil();
}

static void take_ast(void)
{
    vax_queue_ast(spoiler, 0);
}

static volatile bool is_finished;

static int spoil_in_turn(void *unused)
{
    (void)unused;
    for (; !is_finished; thrd_yield())
        spoil();
    return 0;
}

MI_PROGRAM(spoil_and_resume)
{
    spoil();
    mi_resume();
}

MI_PROGRAM(signal_again, MI_ON(SIGNALLED, MI_EXTERNAL(spoil_and_resume)))
{
    static const struct mi_exception_header data = {.size = MI_DATA_MIN, .id = {0x70, 0x01}};
    struct mi_signal_attributes attributes;
    attributes.target = mi_invocation(0);
    attributes.options = attributes.reserved = 0;
    mi_sigexcp(&attributes, &data);
}

static void nest(void)
{
    mi_call(signal_again);
}

MI_PROGRAM(handler)
{
    static const struct mi_return_target resume = {
        .offset = -1, .action = MI_RETURN_BY_OFFSET | MI_RETURN_RESUME};
    work();
    mi_rtnexcp(&resume);
}

static bool survives_a_fault(uint64_t value)
{
    uint64_t in_sse, in_x87 = value;
    unsigned low = 1, high = 0;
    __asm__ volatile("movq %[value], %%xmm7\nfildq %[x87]\ndiv %[zero]\n"
                     "movq %%xmm7, %[sse]\nfistpq %[x87]"
                     : [sse] "=r"(in_sse), [x87] "+m"(in_x87), "+a"(low), "+d"(high)
                     : [value] "r"(value), [zero] "c"(0)
                     : "xmm7", "st", "cc", "memory");
    return in_sse == value && in_x87 == value;
}

/* Only every 70th handler does the work, so that it is met while saving is lazy. */
static void check_with(void (*handler_work)(void), const char *name)
{
    int intact = 0;
    for (int round = 1; round <= ROUNDS; round++) {
        work = round % 70 ? nothing : handler_work;
        intact += survives_a_fault((uint64_t)round);
    }
    check_equal(intact, ROUNDS, name);
}

MI_MAIN(MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(handler)))
{
    check_with(nothing, "RTN-8: the state is intact after a handler that leaves it alone");
    check_with(spoil, "RTN-8: after a handler that uses it");
    check_with(take_ast, "RTN-8: after an AST within the handler");
    check_with(nest, "RTN-8: after a handler within the handler");

    thrd_t other;
    check_equal(thrd_create(&other, spoil_in_turn, NULL), thrd_success, "another thread starts");
    check_with(thrd_yield, "RTN-8: after another thread has run during the handler");
    is_finished = true;
    thrd_join(other, NULL);
    return checks_done();
}
