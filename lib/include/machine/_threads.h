/* The types of <threads.h>. Their members are private, and all zeros is a valid start. */
#ifndef _MACHINE__THREADS_H
#define _MACHINE__THREADS_H

#include <stdint.h>
#include <sys/_pthreadtypes.h>
#include <sys/cdefs.h>

#define ONCE_FLAG_INIT \
    {                  \
        0              \
    }
#define TSS_DTOR_ITERATIONS 4

typedef struct __remi_thread *thrd_t;
typedef uint64_t tss_t;
typedef struct __remi_mutex mtx_t;
typedef struct __remi_condition cnd_t;
typedef struct __remi_once once_flag;

#endif
