/* The types of <threads.h>. Their members are private, and all zeros is a valid start. */
#ifndef _MACHINE__THREADS_H
#define _MACHINE__THREADS_H

#include <stdint.h>
#include <sys/cdefs.h>

#define ONCE_FLAG_INIT \
    {                  \
        0              \
    }
#define TSS_DTOR_ITERATIONS 4

typedef struct __remi_thread *thrd_t;
typedef uint64_t tss_t;

typedef struct {
    uint32_t __word;
    uint32_t __depth;
    const void *__owner;
    int __type;
} mtx_t;

typedef struct {
    uint32_t __signals;
    uint32_t __waiters;
} cnd_t;

typedef struct {
    uint32_t __word;
    uint32_t __is_done;
} once_flag;

#endif
