/* Waiting on a word, and the lock that is made of one. No trap is made without contention. */
#ifndef LIB_WAIT_H
#define LIB_WAIT_H

#include <errno.h>
#include <remi/trap.h>
#include <stdbool.h>

#define NO_DEADLINE 0
#define EVERYONE INT32_MAX

enum lock_word {
    WORD_FREE,
    WORD_TAKEN,
    WORD_WANTED, /* taken, and someone may be waiting */
};

/* Returns 0 when it is time to look at the word again, else ETIMEDOUT or EDEADLK. */
REMI_INLINE int wait_on(const uint32_t *word, uint32_t expected, uint64_t deadline)
{
    long result = remi_trap3(TRAP_WAIT, (uintptr_t)word, expected, deadline);
    return result == -EAGAIN || result == -EINTR ? 0 : (int)-result;
}

REMI_INLINE void wake(const uint32_t *word, int count)
{
    remi_trap2(TRAP_WAKE, (uintptr_t)word, count);
}

/* NOLINTBEGIN(readability-non-const-parameter): the check does not see atomic stores. */
REMI_INLINE bool try_word(uint32_t *word)
{
    uint32_t expected = WORD_FREE;
    return __atomic_compare_exchange_n(word, &expected, WORD_TAKEN, false, __ATOMIC_ACQUIRE,
                                       __ATOMIC_RELAXED);
}
/* NOLINTEND(readability-non-const-parameter) */

/* For after try_word has failed. Returns 0 with the lock taken, or an error as wait_on does. */
REMI_INLINE int await_word(uint32_t *word, uint64_t deadline)
{
    int error = 0;
    while (!error && __atomic_exchange_n(word, WORD_WANTED, __ATOMIC_ACQUIRE) != WORD_FREE)
        error = wait_on(word, WORD_WANTED, deadline);
    return error;
}

REMI_INLINE void release_word(uint32_t *word)
{
    if (__atomic_exchange_n(word, WORD_FREE, __ATOMIC_RELEASE) == WORD_WANTED)
        wake(word, 1);
}

#endif
