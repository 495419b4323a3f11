/*
 * The types of <pthread.h>, in place of newlib's, which are only numbers for a kernel to look up.
 * Their members are private, and all zeros is a valid start. C11's threads share the first three.
 */
#ifndef _SYS__PTHREADTYPES_H_
#define _SYS__PTHREADTYPES_H_

#include <sys/_types.h>
#include <sys/cdefs.h>

struct __remi_mutex {
    __uint32_t __word;
    __uint32_t __depth;
    const void *__owner;
    int __type;
};

struct __remi_condition {
    __uint32_t __signals;
    __uint32_t __waiters;
};

struct __remi_once {
    __uint32_t __word;
    __uint32_t __is_done;
};

/* <pthread.h> asks for the rest even under -std=c11, as glibc's does. */
#endif
#if (__POSIX_VISIBLE >= 199506 || defined(_REMI_PTHREAD_H)) && !defined(_REMI_PTHREAD_TYPES)
#define _REMI_PTHREAD_TYPES

#include <sys/sched.h>

typedef struct __remi_thread *pthread_t;
typedef __uint64_t pthread_key_t;
typedef struct __remi_mutex pthread_mutex_t;
typedef struct __remi_once pthread_once_t;
typedef __uint32_t pthread_spinlock_t;

typedef struct {
    struct __remi_condition __condition;
    __clockid_t __clock;
} pthread_cond_t;

typedef struct {
    __uint32_t __state;
    const void *__writer;
} pthread_rwlock_t;

typedef struct {
    __uint64_t __arrivals;
    __uint32_t __count;
    __uint32_t __rounds;
    __uint32_t __inside;
} pthread_barrier_t;

typedef struct {
    __size_t __stack_size;
    int __detach_state;
} pthread_attr_t;

typedef struct {
    int __type;
} pthread_mutexattr_t;

typedef struct {
    __clockid_t __clock;
} pthread_condattr_t;

typedef struct {
    int __unused_;
} pthread_rwlockattr_t;

typedef struct {
    int __unused_;
} pthread_barrierattr_t;

#endif
