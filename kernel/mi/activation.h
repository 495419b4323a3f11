/* A process's MI programs. The kernel works from its own copy of the image's tables. */
#ifndef MI_ACTIVATION_H
#define MI_ACTIVATION_H

#include "core/loader.h"

struct mi_activation;
struct mi_exception;

/* An exception description. An invocation shares its program's until it changes one. */
struct description {
    const uint16_t *ids;
    uint8_t id_count;
    uint8_t state; /* enum mi_description_state, under MI_STATE_MASK */
    uint8_t handler_kind;
    uint8_t branch_point;
    bool keeps_data;
    uint8_t compare_length;
    uint8_t compare[MI_COMPARE_MAX];
    uintptr_t handler, user_data;
    struct mi_activation *external; /* null if `handler` is no program */
    struct mi_exception *deferred;
};

/* A program, as one process has it. */
struct mi_activation {
    uintptr_t entry;
    uintptr_t user_entry; /* the entry if user mode may call it; else one that hashes elsewhere */
    size_t invocation_count;
    struct description *descriptions;
    uintptr_t group; /* its address in the image, or 0 for the default group */
    uint32_t flags;  /* MI_PROGRAM_ */
    uint8_t description_count;
    uint8_t mode; /* the least privileged that may run it */
    bool is_in_protected_group;
} __attribute__((aligned(64)));

/* A hash table by entry address, with linear probing. It is never more than half full. */
struct mi_activations {
    struct mi_activation *table;
    uintptr_t offset_mask;
};

/* The programs of base entries, and of the code that an outward REI goes to. */
extern struct mi_activation mi_no_program, mi_outward_program;

struct start_failure mi_load_activations(struct mi_activations *activations,
                                         struct process *process);
void mi_free_activations(struct mi_activations *activations);

static inline size_t mi_slot_count(const struct mi_activations *activations)
{
    return activations->table ? activations->offset_mask / sizeof(struct mi_activation) + 1 : 0;
}

/* Where the search for an entry begins. Compilers put functions about 16 bytes apart or more. */
static inline struct mi_activation *mi_home_slot(const struct mi_activations *activations,
                                                 uintptr_t entry)
{
    return (void *)((char *)activations->table +
                    (entry * (sizeof(struct mi_activation) / 16) & activations->offset_mask));
}

/* Null if no program has this entry. */
struct mi_activation *mi_find_activation(const struct mi_activations *activations, uintptr_t entry);

static inline bool mi_is_state(unsigned state)
{
    return state == MI_STATE_IGNORE || state == MI_STATE_DISABLE || state == MI_STATE_RESIGNAL ||
           state == MI_STATE_DEFER || state == MI_STATE_HANDLE;
}

static inline bool mi_is_bound(const struct mi_activation *activation)
{
    return activation->flags & MI_PROGRAM_BOUND;
}

#endif
