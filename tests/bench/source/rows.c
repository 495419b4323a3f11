/* Times the programs in MI source that are beside this file, and the same loops in C. */
#include "../profile.h"
#include <mi.h>
#include <mi/source.h>

#define SIGNALLED 0x7001

void BINARY_LOOP(void), PACKED_ADD(void), PACKED_MULTIPLY(void), PACKED_DIVIDE(void),
    OVERFLOW(void), SIGNALLER(void), EXTERNAL(void), RETRIEVED(void), RESUMED_SIGNAL(void),
    INTERNAL(void);

/* A BIN(4) has its high byte first. */
#define SOURCE_ROW(function, PROGRAM)                             \
    static void function(long operations)                         \
    {                                                             \
        uint32_t count = __builtin_bswap32((uint32_t)operations); \
        mi_source_call(PROGRAM, MI_SOURCE_DATA(count));           \
        handled = __builtin_bswap32(count);                       \
    }

SOURCE_ROW(binary_loop, BINARY_LOOP)
SOURCE_ROW(packed_add, PACKED_ADD)
SOURCE_ROW(packed_multiply, PACKED_MULTIPLY)
SOURCE_ROW(packed_divide, PACKED_DIVIDE)
SOURCE_ROW(overflow, OVERFLOW)
SOURCE_ROW(sigexcp, SIGNALLER)
SOURCE_ROW(external, EXTERNAL)
SOURCE_ROW(retexcpd, RETRIEVED)
SOURCE_ROW(sigexcp_resumed, RESUMED_SIGNAL)
SOURCE_ROW(internal, INTERNAL)

static volatile int sink, largest = INT32_MAX;
static volatile long wanted;

static void binary_loop_in_c(long operations)
{
    int sum = 0, done = 0;
    do {
        mi_add(&sum, sum, done);
        mi_add(&done, done, 1);
    } while (done < operations);
    sink = sum;
    handled = done;
}

MI_PROGRAM(overflows, MI_ON(MI_SIZE, MI_BRANCH(0)))
{
    int sum;
    if (mi_branch_point(0))
        handled++;
    if (handled < wanted)
        mi_add(&sum, largest, 1);
}

MI_PROGRAM(signals, MI_ON(SIGNALLED, MI_BRANCH(0)))
{
    if (mi_branch_point(0))
        handled++;
    if (handled < wanted)
        mi_signal(SIGNALLED);
}

MI_PROGRAM(resume)
{
    mi_resume();
}

/* Only a resume stores the sum, as a negative one. */
static inline void overflow_until_done(void)
{
    int sum;
    do
        mi_add(&sum, largest, 1);
    while (sum < 0 && ++handled < wanted);
}

MI_PROGRAM(has_external, MI_ON(MI_SIZE, MI_EXTERNAL(resume)))
{
    overflow_until_done();
}

MI_PROGRAM(retrieve)
{
    struct {
        struct mi_exception_header header;
        struct mi_exception_trailer trailer;
    } held;
    held.header.size = sizeof held;
    mi_retexcpd(&held, MI_FOR_EXTERNAL);
    /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): the kernel fills it */
    if ((held.header.id[0] << 8 | held.header.id[1]) == MI_SIZE)
        mi_resume();
}

MI_PROGRAM(has_retriever, MI_ON(MI_SIZE, MI_EXTERNAL(retrieve)))
{
    overflow_until_done();
}

MI_PROGRAM(signals_resumer, MI_ON(SIGNALLED, MI_EXTERNAL(resume)))
{
    do
        mi_signal(SIGNALLED);
    while (++handled < wanted);
}

static void count_and_resume(void)
{
    handled++;
    mi_resume();
}

MI_PROGRAM(has_internal, MI_ON(MI_SIZE, MI_INTERNAL(count_and_resume)))
{
    int sum;
    while (handled < wanted)
        mi_add(&sum, largest, 1);
}

#define C_ROW(function, program)          \
    static void function(long operations) \
    {                                     \
        wanted = operations;              \
        mi_call(program);                 \
    }

C_ROW(overflow_in_c, overflows)
C_ROW(sigexcp_in_c, signals)
C_ROW(external_in_c, has_external)
C_ROW(retexcpd_in_c, has_retriever)
C_ROW(sigexcp_resumed_in_c, signals_resumer)
C_ROW(internal_in_c, has_internal)

static const struct row rows[] = {
    {"binary-loop", binary_loop, 10000},
    {"binary-loop-in-c", binary_loop_in_c, 10000},
    {"packed-add", packed_add, 2000},
    {"packed-multiply", packed_multiply, 2000},
    {"packed-divide", packed_divide, 2000},
    {"overflow", overflow, 2000},
    {"overflow-in-c", overflow_in_c, 2000},
    {"sigexcp", sigexcp, 2000},
    {"sigexcp-in-c", sigexcp_in_c, 2000},
    {"external-handler", external, 2000},
    {"external-handler-in-c", external_in_c, 2000},
    {"retexcpd", retexcpd, 2000},
    {"retexcpd-in-c", retexcpd_in_c, 2000},
    {"sigexcp-resumed", sigexcp_resumed, 2000},
    {"sigexcp-resumed-in-c", sigexcp_resumed_in_c, 2000},
    {"internal-handler", internal, 2000},
    {"internal-handler-in-c", internal_in_c, 2000},
};

int main(int argc, char **argv)
{
    if (!profile_rows(rows, sizeof rows / sizeof *rows, argc, argv))
        measure_rows(rows, sizeof rows / sizeof *rows, argc, argv);
    return 0;
}
