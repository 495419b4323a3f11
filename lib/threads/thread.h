/* What start-up and exit need to know of threads. */
#ifndef LIB_THREAD_H
#define LIB_THREAD_H

#include <threads.h>

struct __remi_thread {
    thrd_start_t function;
    void *argument;
    int result;
    uint32_t has_ended;
    uint32_t users; /* the thread itself, and whoever may still join or detach it */
};

extern __thread struct __remi_thread *__remi_self;

/* Ends this thread. It returns in the first thread alone, once that is the only one left. */
void _remi_end_thread(int result);

/* Runs the destructors of this thread's thread-specific storage, and frees it. */
void _remi_end_storage(void);

#endif
