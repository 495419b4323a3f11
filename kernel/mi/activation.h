/*
 * A process's MI programs, and their exception descriptions. The image declares them in tables, and
 * the kernel works from its own copy of those.
 */
#ifndef MI_ACTIVATION_H
#define MI_ACTIVATION_H

#include "core/process.h"

struct mi_activation;
struct mi_exception;

/*
 * An exception description: which exceptions it is for, and what to do about them. An invocation
 * shares its program's until it changes one.
 */
struct description {
    const uint16_t *ids;
    uint8_t id_count;
    uint8_t state;        /* enum mi_description_state, under MI_STATE_MASK */
    uint8_t handler_kind; /* MI_HANDLER_ */
    uint8_t branch_point; /* its number, for that kind of handler */
    bool keeps_data;      /* whether RETEXCPD has anything to give the handler */
    uint8_t compare_length;
    uint8_t compare[MI_COMPARE_MAX];
    uintptr_t handler, user_data;
    struct mi_activation *external; /* null if `handler` is no program */
    struct mi_exception *deferred;  /* what waits for TESTEXCP */
};

/* A program, as one process has it. */
struct mi_activation {
    uintptr_t entry; /* the address of its C function */
    size_t invocation_count;
    struct description *descriptions;
    uint32_t group; /* its address in the image, or 0 for the default group */
    uint8_t description_count;
    uint8_t mode;  /* the least privileged that may run it; kernel in an empty slot */
    uint8_t flags; /* MI_PROGRAM_ */
    bool is_in_protected_group : 1;
    /* IBM's newer kind of program: it has cancel handlers, and may not use RTNEXCP */
    bool is_bound : 1;
    BITMAP(branch_points, UINT8_MAX + 1); /* the numbers that its descriptions name */
} __attribute__((aligned(64)));           /* so that finding a slot is a shift and a mask */

/*
 * A hash table by entry address. A search goes on from its first slot to the next empty one. There
 * are twice as many first slots as programs, and after them enough more that no search runs off the
 * end.
 */
struct mi_activations {
    struct mi_activation *table;
    uintptr_t offset_mask;
    size_t slot_count;
};

/* The programs of base entries, and of the code that an outward REI goes to. */
extern struct mi_activation mi_no_program, mi_outward_program;

struct start_failure mi_load_activations(struct mi_activations *activations,
                                         struct process *process);
void mi_free_activations(struct mi_activations *activations);

/* Compilers put functions about 16 bytes apart or more. */
static inline struct mi_activation *mi_first_slot(const struct mi_activations *activations,
                                                  uintptr_t entry)
{
    uintptr_t offset = entry * (sizeof(struct mi_activation) / 16) & activations->offset_mask;
    return (void *)((char *)activations->table + offset);
}

/* Null if no program has this entry. */
struct mi_activation *mi_find_activation(const struct mi_activations *activations, uintptr_t entry);

static inline bool mi_is_state(unsigned state)
{
    return state == MI_STATE_IGNORE || state == MI_STATE_DISABLE || state == MI_STATE_RESIGNAL ||
           state == MI_STATE_DEFER || state == MI_STATE_HANDLE;
}

#endif
