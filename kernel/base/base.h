/* What every file of the kernel uses. */
#ifndef BASE_BASE_H
#define BASE_BASE_H

#include "arch/arch.h"
#include <remi/exceptions.h>

#define likely(condition) __builtin_expect(!!(condition), 1)
#define unlikely(condition) __builtin_expect(!!(condition), 0)
#define COLD __attribute__((cold, noinline))
#define ALWAYS_INLINE inline __attribute__((always_inline))

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member) ((type *)((char *)(pointer)-offsetof(type, member)))

#define NO_FAULT ((struct fault){0})
#define FAULT(exception) ((struct fault){.id = (exception)})
#define FAULT_FOR(exception, why) ((struct fault){.id = (exception), .reason = (why)})
#define OUT_OF_MEMORY FAULT_FOR(MI_MACHINE_STORAGE, MI_REASON_NO_MEMORY)

/* Returns from the calling function if the expression gives a fault. */
#define TRY(expression)                     \
    do {                                    \
        struct fault fault_ = (expression); \
        if (unlikely(fault_.id))            \
            return fault_;                  \
    } while (0)

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* `unit` is a power of two. */
static inline uintptr_t round_down(uintptr_t value, size_t unit)
{
    return value & -unit;
}

static inline uintptr_t round_up(uintptr_t value, size_t unit)
{
    return round_down(value + unit - 1, unit);
}

/* Ends a trap with this result. */
static inline struct fault answer(uint64_t result)
{
    arch_set_result(this_cpu()->context, result);
    return NO_FAULT;
}

static inline struct fault answer_pair(uint64_t first, uint64_t second)
{
    arch_set_results(this_cpu()->context, first, second);
    return NO_FAULT;
}

#endif
