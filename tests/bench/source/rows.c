/* Times the programs in MI source that are beside this file, and the same loops in C. */
#include "../measure.h"
#include <mi.h>
#include <mi/source.h>

void BINARY_LOOP(void), PACKED_ADD(void), PACKED_MULTIPLY(void), PACKED_DIVIDE(void),
    OVERFLOW(void);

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

static void overflow_in_c(long operations)
{
    wanted = operations;
    mi_call(overflows);
}

static const struct row rows[] = {
    {"binary-loop", binary_loop, 10000},    {"binary-loop-in-c", binary_loop_in_c, 10000},
    {"packed-add", packed_add, 2000},       {"packed-multiply", packed_multiply, 2000},
    {"packed-divide", packed_divide, 2000}, {"overflow", overflow, 2000},
    {"overflow-in-c", overflow_in_c, 2000},
};

int main(int argc, char **argv)
{
    measure_rows(rows, sizeof rows / sizeof *rows, argc, argv);
    return 0;
}
