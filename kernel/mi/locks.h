/*
 * The C library's locks. An exception can strike inside malloc or printf, and its handler need
 * never go back there. The library counts the locks that a thread holds, and when such code is
 * abandoned the kernel has them released, by a special AST, before any other user code runs.
 */
#ifndef MI_LOCKS_H
#define MI_LOCKS_H

#include "mi/state.h"

/* The running thread's count; 0 if it cannot be read. */
uint32_t mi_locks_held(void);

COLD void mi_release_locks_down_to(uint32_t count);

/* Releases those that belong to no code that can still be resumed. */
COLD void mi_release_abandoned_locks(void);

/* If locks are held, keeps user-mode ASTs back until the library says that they are not. */
bool mi_hold_asts_for_locks(void);

#endif
