/*
 * Invocations. A thread's are an array in its kernel area, with the base entry first, so the one
 * before an invocation is its caller. The CPU's current context is always the newest one's.
 */
#ifndef MI_INVOCATION_H
#define MI_INVOCATION_H

#include "mi/activation.h"

struct mi_ast;
struct mi_cleanup;
struct mi_transfer;

/* A branch point that its invocation has passed. */
struct mi_branch_point {
    struct mi_branch_point *next;
    uint64_t serial; /* the process's exception serial then: later handlers end when it is taken */
    uintptr_t frame; /* the top of the C frame that passed it */
    uintptr_t return_address; /* what that frame had then, or 0 if the program did not say */
    uint32_t psl;
    uint32_t locks; /* how many library locks were held then */
    uint8_t number;
    struct arch_landing landing;
};

struct mi_invocation {
    struct arch_context context;
    struct mi_activation *activation;
    uint64_t mark;       /* never used again, by any thread */
    uintptr_t stack_top; /* where its automatic storage begins */
    union {
        uint32_t traits; /* MI_BY_CALLX when there is nothing special about it */
        struct {
            uint8_t mechanism;
            bool has_belongings;
            bool is_returning; /* it is ending by its own act, and not being cancelled */
            bool changed_stack;
        };
    };
    int16_t return_point; /* if it is returning */
    bool is_raw;          /* a vector's handler that sees to the floating-point state itself */

    /* How it was started, where that was not by a call. */
    uintptr_t saved_sp;   /* what the saved pointer of its stack was, if it changed stack */
    struct arch_fpu *fpu; /* the interrupted code's; a handler's is in its exception */
    union {
        struct mi_exception *exception; /* an external handler's or the PDEH's */
        struct mi_ast *ast;             /* an AST's or an event handler's */
        struct mi_transfer *transfer;   /* what goes on when this cleanup returns */
        uint32_t entry_psl;             /* CHMx's or a vector's */
    };

    /* Belongings. All are null unless has_belongings is set, and always in a free slot. */
    struct description *own_descriptions;
    struct mi_branch_point *branch_points; /* newest first */
    struct mi_exception *branch_exception; /* that of the last branch point taken */
    struct mi_exception *internal;         /* that of the newest internal handler */
    struct mi_cleanup *cleanups;           /* in the order that they run */
    struct mi_arguments *arguments;        /* a copy, where the list is not the caller's */
};

static inline struct mi_invocation *mi_newest(void)
{
    return (struct mi_invocation *)this_cpu()->context;
}

static inline unsigned mi_depth(const struct mi_invocation *invocation)
{
    return invocation->context.depth;
}

static inline unsigned mi_mode(const struct mi_invocation *invocation)
{
    return PSL_MODE(invocation->context.psl);
}

static inline const struct description *mi_descriptions(const struct mi_invocation *invocation)
{
    return unlikely(invocation->own_descriptions) ? invocation->own_descriptions
                                                  : invocation->activation->descriptions;
}

static inline bool mi_is_external_handler(const struct mi_invocation *invocation)
{
    return invocation->mechanism == MI_BY_HANDLER || invocation->mechanism == MI_BY_PDEH;
}

/* A return handler, an invocation exit or a cancel handler. */
static inline bool mi_is_cleanup(const struct mi_invocation *invocation)
{
    return invocation->mechanism == MI_BY_EXIT || invocation->mechanism == MI_BY_RETURN_HANDLER ||
           invocation->mechanism == MI_BY_CANCEL_HANDLER;
}

static inline bool mi_is_ast(const struct mi_invocation *invocation)
{
    return invocation->mechanism == MI_BY_AST || invocation->mechanism == MI_BY_EVENT;
}

static inline bool mi_was_called(const struct mi_invocation *invocation)
{
    return invocation->mechanism == MI_BY_CALLX || invocation->mechanism == MI_BY_XCTL ||
           invocation->mechanism == MI_BY_FIRST;
}

/* A bound program's calls have a mechanism of their own, which only those who ask need to see. */
static inline unsigned mi_mechanism(const struct mi_invocation *invocation)
{
    bool is_bound_call =
        invocation->mechanism == MI_BY_CALLX && mi_is_bound(invocation->activation);
    return is_bound_call ? MI_BY_BOUND_CALL : invocation->mechanism;
}

/* INV-9 */
static inline bool mi_has_access(const struct mi_invocation *from, const struct mi_invocation *to)
{
    return mi_mode(from) <= mi_mode(to) && (!to->activation->is_in_protected_group ||
                                            to->activation->group == from->activation->group);
}

/* RET-7: MI's instruction addresses have 16 bits. */
static inline uint16_t mi_instruction_address(const struct mi_activation *activation, uintptr_t pc)
{
    uintptr_t offset = pc - activation->entry;
    return offset < UINT16_MAX ? (uint16_t)(offset + 1) : UINT16_MAX;
}

#endif
