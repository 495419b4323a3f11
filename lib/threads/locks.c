/*
 * newlib's locks. Each thread lists those that it holds, so that they can be released for code
 * that is abandoned by a branch point or longjmp. A stack overflow can abandon these functions
 * too, at any call, so none makes a call between changing a lock and changing the list.
 */
#include "threads/locks.h"

#include <mi.h>
#include <stdio.h>
#include <stdlib.h>

#include "newlib/versions.h"
#include "signals/signals.h"
#include "threads/wait.h"

#define ALSO(name) __attribute__((alias(#name)))

__thread struct held_locks __remi_held_locks;
#define mine __remi_held_locks

struct __lock __lock___sinit_recursive_mutex, __lock___sfp_recursive_mutex,
    __lock___atexit_recursive_mutex, __lock___at_quick_exit_mutex, __lock___malloc_recursive_mutex,
    __lock___env_recursive_mutex, __lock___tz_mutex, __lock___arc4random_mutex;

/* The count rises first, since that is what keeps out an AST. */
REMI_INLINE void add_to_list(struct __lock *lock)
{
    uint32_t place = mine.state.held++;
    if (place < LISTED_MAX)
        mine.list[place] = lock;
}

/* Locks nearly always go in the reverse of the order that they came in, but not in fclose. */
REMI_INLINE void remove_from_list(struct __lock *lock)
{
    uint32_t last = mine.state.held - 1;
    if (last < LISTED_MAX) {
        struct __lock *moved = mine.list[last];
        for (uint32_t place = last; moved != lock && place-- > 0;) {
            struct __lock *below = mine.list[place];
            mine.list[place] = moved;
            moved = below;
        }
    }
    mine.state.held = last;
    if (last == 0 && mine.state.ast_waiting) {
        mine.state.ast_waiting = 0;
        remi_trap0(TRAP_LOCKS_RELEASED);
        if (__remi_signals.has_put_off)
            alert_self();
    }
}

REMI_INLINE bool is_mine(const struct __lock *lock)
{
    return __atomic_load_n(&lock->owner, __ATOMIC_RELAXED) == &mine;
}

REMI_INLINE void own(struct __lock *lock)
{
    __atomic_store_n(&lock->owner, &mine, __ATOMIC_RELAXED);
    lock->depth++;
}

/* The wait fails only at a raised IPL, where the lock's owner could never run. */
void __retarget_lock_acquire(struct __lock *lock)
{
    add_to_list(lock);
    if (!lock)
        return;
    if (!is_mine(lock) && !try_word(&lock->word) && await_word(&lock->word, NO_DEADLINE) != 0)
        remi_trap0(TRAP_ABORT);
    own(lock);
}

int __retarget_lock_try_acquire(struct __lock *lock)
{
    add_to_list(lock);
    if (!lock)
        return 1;
    if (!is_mine(lock) && !try_word(&lock->word)) {
        remove_from_list(lock);
        return 0;
    }
    own(lock);
    return 1;
}

REMI_INLINE void release(struct __lock *lock)
{
    if (lock && is_mine(lock) && --lock->depth == 0) {
        __atomic_store_n(&lock->owner, NULL, __ATOMIC_RELAXED);
        release_word(&lock->word);
    }
    remove_from_list(lock);
}

/* It may be gone already: a program can call funlockfile after a branch point released it. */
void __retarget_lock_release(struct __lock *lock)
{
    if (mine.state.held && (!lock || is_mine(lock)))
        release(lock);
}

/* The others are buffers that printf makes on its stack, where no other thread sees them. */
static bool is_in_a_listed_stream(const void *address)
{
    for (const struct _glue *block = NEWLIB_STREAMS; block; block = block->_next)
        if ((uintptr_t)address - (uintptr_t)block->_iobs < block->_niobs * sizeof(FILE))
            return true;
    return false;
}

/* Only streams make locks. newlib reuses a stream and never frees it, so its lock stays with it. */
void __retarget_lock_init(struct __lock **lock)
{
    static struct __lock shared_when_memory_is_short;
    if (!is_in_a_listed_stream(lock))
        *lock = NULL;
    else if (!*lock && !(*lock = calloc(1, sizeof **lock)))
        *lock = &shared_when_memory_is_short;
}

void __retarget_lock_close(struct __lock *lock)
{
    (void)lock;
}

void __retarget_lock_init_recursive(struct __lock **lock) ALSO(__retarget_lock_init);
void __retarget_lock_close_recursive(struct __lock *lock) ALSO(__retarget_lock_close);
void __retarget_lock_acquire_recursive(struct __lock *lock) ALSO(__retarget_lock_acquire);
int __retarget_lock_try_acquire_recursive(struct __lock *lock) ALSO(__retarget_lock_try_acquire);
void __retarget_lock_release_recursive(struct __lock *lock) ALSO(__retarget_lock_release);

void _remi_release_locks_to(uint32_t count)
{
    for (uint32_t held; (held = mine.state.held) > count;)
        release(held <= LISTED_MAX ? mine.list[held - 1] : NULL);
}

MI_PROGRAM(__remi_release_locks)
{
    _remi_release_locks_to((uint32_t)mi_integer_argument(1));
}

/* The standard streams get their locks when stdio is first used, which this may be. */
static struct __lock *lock_of(FILE *stream)
{
    void __sinit(struct _reent * reent);
    if (!NEWLIB_HAS_STDIO)
        __sinit(_REENT);
    return stream->_lock;
}

void flockfile(FILE *stream)
{
    __retarget_lock_acquire(lock_of(stream));
}

int ftrylockfile(FILE *stream)
{
    return !__retarget_lock_try_acquire(lock_of(stream));
}

void funlockfile(FILE *stream)
{
    __retarget_lock_release(stream->_lock);
}
