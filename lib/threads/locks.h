/*
 * The library's own locks. All are recursive, and all keep ASTs back while they are held. A null
 * lock does only that.
 */
#ifndef LIB_LOCKS_H
#define LIB_LOCKS_H

#include <stdint.h>
#include <sys/lock.h>

struct __lock {
    uint32_t word;
    uint32_t depth;
    const void *owner;
};

/* Releases this thread's newest locks, until it holds no more than `count`. */
void _remi_release_locks_to(uint32_t count);

#endif
