/*
 * The library's own locks. All are recursive, and all keep ASTs back while they are held. A null
 * lock does only that.
 */
#ifndef LIB_LOCKS_H
#define LIB_LOCKS_H

#include <remi/services.h>
#include <stdint.h>
#include <sys/lock.h>

struct __lock {
    uint32_t word;
    uint32_t depth;
    const void *owner;
};

/* Locks past this many are counted but not listed. */
#define LISTED_MAX 64

/* Those that a thread holds. The kernel and setjmp.S read `state`, which must come first. */
struct held_locks {
    volatile struct remi_lock_state state;
    struct __lock *volatile list[LISTED_MAX];
};
extern __thread struct held_locks __remi_held_locks;

/* Releases this thread's newest locks, until it holds no more than `count`. */
void _remi_release_locks_to(uint32_t count);

#endif
