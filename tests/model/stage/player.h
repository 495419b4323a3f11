/*
 * The player turns a scenario's steps into instructions, and notes what comes of them. The same
 * code runs in the image on the booted kernel, and beside the host build.
 */
#ifndef MODEL_PLAYER_H
#define MODEL_PLAYER_H

#include "scenario.h"
#include <remi/trap.h>

/* Load these registers and go to the site. The layout is also in stage.S. */
struct order {
    uint64_t site, rax, rdi, rsi, rdx, rbx, rsp, rbp;
    uint64_t turn; /* it waits in R15, and says which activity goes on when control comes back */
};

extern struct transcript player_transcript;

/* For the base entry, before the first program. */
void player_begin(const struct stage *on, const struct scenario *to_play, uint32_t last_key);

/* And after it, with room for a struct mi_message at `address`. Returns the last key used. */
uint32_t player_finish(unsigned ending, unsigned status, uintptr_t address);

/* An activity begins, with DESK_SIZE bytes of its stack at `desk`. */
const struct order *player_enter(unsigned role, uintptr_t desk, uint64_t rbx, uintptr_t caller);

/* A turn's instruction has completed. */
const struct order *player_continue(unsigned turn, uint64_t result);

/* What the player needs of its machine: memory, and traps that always come straight back. */
void *player_memory(uintptr_t address);
struct remi_pair player_trap(unsigned number, uintptr_t a, uintptr_t b);

#endif
