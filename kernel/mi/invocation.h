/*
 * Invocations, and the threads and processes that have them. An invocation is one run of a program.
 * A thread's are an array in kernel memory, so the one before an invocation is its caller:
 *
 *     thread->base                           this_cpu()->context
 *          |                                         |
 *     | base entry | main       | A          | B          | free slots ...
 *       depth 0      1            2            3, the newest
 *                    at CALLX     at CALLX     running
 *
 * Each begins with its context, which holds its registers whenever it is not running. So to call,
 * to return and to start a handler is to move that one pointer. An invocation's C frames are
 * elsewhere, on the program's own stack, below those of its caller.
 */
#ifndef MI_INVOCATION_H
#define MI_INVOCATION_H

#include "base/host.h"
#include "core/stacks.h"
#include "core/thread.h"
#include "mi/activation.h"

struct mi_transfer;

/* Handlers, exits and ASTs may go this far past the limit of CALLX. */
#define MI_DEPTH_MAX (REMI_INVOCATIONS_MAX + 1024)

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

/*
 * A call that is to be made later, with its own copy of the arguments. Most are cleanups, which run
 * when their invocation ends: a return handler, an invocation exit or a cancel handler.
 */
struct mi_later_call {
    struct mi_later_call *next;
    struct mi_activation *activation;
    enum mi_mechanism mechanism;
    uint32_t argument_count;
    uintptr_t arguments[];
};

struct mi_invocation {
    struct arch_context context;
    struct mi_activation *activation; /* its program */
    uint64_t mark;                    /* a number that no other invocation has had or will have */
    uintptr_t stack_top;              /* where its C frames, MI's automatic storage, begin */
    union {
        uint64_t traits; /* all of these, so that one store begins them */
        struct {
            uint8_t mechanism;   /* how it was started: enum mi_mechanism */
            bool has_belongings; /* some that must be freed or run, even if it simply returns */
            uint8_t pocket_used;
            bool is_returning;  /* it is ending by its own act, and not being cancelled */
            bool changed_stack; /* it runs on another mode's stack than its caller */
            bool is_raw; /* a vector's handler that sees to the floating-point state itself */
            int16_t return_point; /* if it is returning */
        };
    };

    /* Why it was started, where that was not by a call. */
    union {
        struct mi_exception *exception; /* an external handler's or the PDEH's */
        struct ast *ast;                /* an AST's or an event handler's */
        struct mi_transfer *transfer;   /* what goes on when this cleanup returns */
        uint32_t entry_psl;             /* CHMx's or a vector's */
    };
    uintptr_t saved_sp;   /* what the saved pointer of its stack was, if it changed stack */
    struct arch_fpu *fpu; /* the interrupted code's; a handler's is in its exception */

    /*
     * Belongings: what it comes to own as it runs. All are null in a free slot. The first few
     * branch points and cleanups are stored in `pocket`, below, where they need no freeing.
     */
    struct mi_branch_point *branch_points; /* newest first */
    struct mi_later_call *cleanups;        /* in the order that they run */

    /* These are null unless has_belongings is set. */
    struct description *own_descriptions;
    struct mi_exception *branch_exception; /* that of the last branch point taken */
    struct mi_exception *internal;         /* that of the newest internal handler */
    struct mi_later_call *call;            /* the one that started it, for its arguments */

    _Alignas(16) char pocket[128];
};

/* A program that is to run in a given mode. */
struct mi_handler {
    struct mi_activation *activation;
    uint8_t mode;
};

/* What the MI layer adds to a thread. */
struct mi_thread {
    struct thread thread;
    struct mi_activations activations; /* the process's, kept here to save CALLX a step */
    struct mi_invocation *base;
    struct mi_invocation *last_slot;  /* the last that has memory */
    struct mi_invocation *call_limit; /* CALLX from here on must grow the array, or fail */
    struct stack stacks[VAX_MODES];

    unsigned inner_invocations;   /* those not in user mode; while it is 0, modes do not matter */
    unsigned handler_count;       /* external and internal handlers that are active */
    bool is_in_pdeh;              /* the PDEH is among them */
    bool has_failed;              /* however it ends now, its process ends too, with status 134 */
    struct mi_transfer *transfer; /* the newest that is waiting for a cleanup to return */
    struct mi_exception *spare_exception;
    bool has_lent_fpu;
    struct arch_fpu fpu_to_lend; /* see mi_allocate_fpu */

    uintptr_t lock_state; /* the address of its struct remi_lock_state, or 0; see locks.c */
    struct ast lock_release;
    struct ast alert; /* has the library look at its signals; the program is 0 until it can */
};

struct mi_log_entry {
    uint64_t mark;
    uintptr_t pc;
    uint32_t key, thread;
    uint16_t id, depth;
    uint8_t origin, mode;
};

struct mi_program_vector {
    struct mi_activation *activation;
    uint8_t flags; /* VAX_VECTOR_ */
};

/* What it adds to a process. */
struct mi_process {
    struct process process;
    struct mi_activations activations;
    struct mi_handler pdeh;
    uint32_t machine_compare; /* the four bytes of a machine exception's compare value */
    bool zeros_match_mch;
    uint64_t exception_serial; /* that of its last exception */
    unsigned failure_count;    /* nonzero once it is on its way to status 134 */
    struct list monitors;
    struct mi_program_vector
        vectors[SCB_VECTORS]; /* its own services and handlers, by SCB offset / 4 */
    struct mi_log_entry log[MI_LOG_SIZE];

    /* C's signals: see <remi/services.h>. */
    struct mi_activation *signal_program; /* the library's, for exceptions */
    uintptr_t signal_handlers[REMI_LAST_SIGNAL + 1];
    uint32_t signals_sent;
    struct timer alarm;
};

static inline struct mi_thread *mi_thread(void)
{
    return (struct mi_thread *)this_cpu()->thread;
}

static inline struct mi_process *mi_process(void)
{
    return (struct mi_process *)current_thread()->process;
}

/* An invocation begins with its context, so the current context is the newest invocation. */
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

/* Its own copy, once MODEXCPD or a deferred exception has made one differ (INV-3). */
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
    bool is_bound_call = invocation->mechanism == MI_BY_CALLX && invocation->activation->is_bound;
    return is_bound_call ? MI_BY_BOUND_CALL : invocation->mechanism;
}

/*
 * One has access to another that is no more privileged, unless that is in another, protected group
 * (INV-9).
 */
static inline bool mi_has_access(const struct mi_invocation *from, const struct mi_invocation *to)
{
    return mi_mode(from) <= mi_mode(to) && (!to->activation->is_in_protected_group ||
                                            to->activation->group == from->activation->group);
}

/* An invocation pointer names a slot, and by the mark, one use of that slot. */
static inline mi_pointer mi_pointer_to(const struct mi_invocation *invocation)
{
    return (mi_pointer){invocation->mark, mi_depth(invocation), MI_POINTER_INVOCATION};
}

/* The current thread's invocation with this depth and mark, or null if it has ended. */
static inline struct mi_invocation *mi_live_invocation(unsigned depth, uint64_t mark)
{
    struct mi_invocation *newest = mi_newest();
    if (depth > mi_depth(newest))
        return NULL;
    struct mi_invocation *invocation = newest - (mi_depth(newest) - depth);
    return invocation->mark == mark ? invocation : NULL;
}

/* The C library's locks (locks.c). User mode chose the count's address, so its rights apply. */

static inline uint32_t mi_locks_held(const struct mi_thread *thread)
{
    _Static_assert(offsetof(struct remi_lock_state, held) == 0, "the low half of the word");
    uint64_t state;
    return (uint32_t)(likely(arch_try_read_word(VAX_USER, &state, thread->lock_state))
                          ? state
                          : word_read_slowly(VAX_USER, thread->lock_state));
}

COLD void mi_release_locks_down_to(uint32_t count);

/* Releases those that belong to no code that can still be resumed. */
COLD void mi_release_abandoned_locks(void);

/* If locks are held, keeps user-mode ASTs back until the library says that they are not. */
bool mi_hold_asts_for_locks(void);

/*
 * Beginning and ending invocations (invocation.c). Each kind checks for room, and only then pushes.
 */

COLD bool mi_grow_stack(struct mi_thread *thread, enum urgency urgency);
struct fault mi_room_to_call(void);
bool mi_room_to_interrupt(struct mi_thread *thread);

struct mi_invocation *mi_link(struct mi_activation *activation, enum mi_mechanism mechanism,
                              uint32_t psl, uintptr_t stack_top);
struct mi_invocation *mi_push(struct mi_activation *activation, enum mi_mechanism mechanism,
                              uint32_t psl, uintptr_t stack_top);
struct mi_invocation *mi_push_program(struct mi_activation *activation, enum mi_mechanism mechanism,
                                      uint32_t psl, uintptr_t stack_top);
struct mi_invocation *mi_push_callee(struct mi_activation *activation, enum mi_mechanism mechanism);
void mi_put_fpu_aside(struct arch_fpu *place);

struct arch_context *mi_unlink(void);
void mi_pop(void);
bool mi_cancel_at_once(const struct mi_invocation *destination);
void mi_abandon_since(uint64_t serial);
void mi_end_external_handler(struct mi_thread *thread, struct mi_exception *exception);
void mi_end_internal_handler(struct mi_invocation *invocation);
void mi_unstack_internal_handler(struct mi_invocation *invocation);
void mi_discard_invocations(struct mi_thread *thread, struct mi_invocation *newest);

/* The commonest ways to begin and to end one, each in its instruction's file. */
arch_call_shortcut mi_callx_shortcut;
arch_return_shortcut mi_rtx_shortcut, mi_rtnexcp_shortcut;
arch_query_shortcut mi_invocation_shortcut;

/*
 * A trace event needs the issuer's PC, so a traced trap saves the registers first and goes to its
 * handler. That may then try the shortcut, in the cases where it is allowed at all.
 */
static inline bool mi_shortcut_is_still_to_try(void)
{
    return unlikely(trace_classes) && mi_mode(mi_newest()) == VAX_USER &&
           !arch_is_stepping(&mi_newest()->context);
}

/* What an invocation owns (belongings.c). */

void *mi_allocate_belonging(struct mi_invocation *owner, size_t size);
void mi_free_belonging(void *belonging);
struct arch_fpu *mi_allocate_fpu(enum urgency urgency);
void mi_free_fpu(struct mi_thread *thread, struct arch_fpu *fpu);
struct description *mi_own_descriptions(struct mi_invocation *invocation);
void mi_remove_cleanup(struct mi_later_call **link);
void mi_forget_branch_points(struct mi_invocation *invocation, uint64_t since);
COLD void mi_free_belongings(struct mi_thread *thread, struct mi_invocation *invocation);

/* Where code that the machine starts has its C frames, when a stack is nearly full (reserve.c). */

COLD uintptr_t mi_find_other_stack(unsigned mode, uintptr_t sp);
uintptr_t mi_dependable_stack(uint32_t psl, uintptr_t sp);

/* Just below `sp`, unless the stack is nearly full or `sp` is garbage. 0 if there is no place. */
static inline uintptr_t mi_usable_stack(const struct mi_thread *thread, uint32_t psl, uintptr_t sp)
{
    uintptr_t used = thread->stacks[PSL_MODE(psl)].top - sp;
    if (likely(used <= STACK_SIZE_OF(PSL_MODE(psl)) - STACK_GUARD_SIZE) || (psl & PSL_IS))
        return arch_stack_below(sp);
    return mi_find_other_stack(PSL_MODE(psl), sp);
}

/*
 * A transfer is control on its way to an older invocation (cancel.c). An invocation on the way may
 * have a cleanup, which is a program, so the kernel has to leave in the middle. The transfer then
 * waits in the cleanup's invocation, whose RTX takes it up again:
 *
 *     base | main | A | B | B's exit        thread->transfer
 *            ^      \___/    |                  |
 *            |      being    '---> transfer <---'
 *            |      cancelled        |
 *            '----- destination -----'     then `arrive` does what the transfer was for
 */
struct mi_transfer {
    struct mi_invocation *destination;
    void (*arrive)(struct mi_transfer *);

    /* For `arrive`, which takes over the exception and the call. */
    struct mi_exception *exception;
    void (*then)(struct mi_exception *);
    struct mi_later_call *call;
    uint64_t values[2];             /* whatever else it needs to know */
    struct arch_context *registers; /* a transfer that waits has its own copy of them */

    uintptr_t user_sp; /* if not 0, cleanups leave all of the user stack above this alone */
    struct mi_invocation *cleanup; /* the one that it waits for */
    struct mi_transfer *outer;     /* one that was already waiting */
};

void mi_transfer(struct mi_transfer *transfer);
void mi_continue_transfer(struct mi_invocation *cleanup);
void mi_mark_returning(struct mi_invocation *invocation, int16_t point);

/* Whether an invocation between the two is more privileged than `mode`. */
bool mi_has_inner_between(const struct mi_invocation *older, const struct mi_invocation *newer,
                          unsigned mode);

/* It is past saving: a transfer to an older invocation is only waiting for a cleanup. */
static inline bool mi_is_being_cancelled(const struct mi_thread *thread,
                                         const struct mi_invocation *invocation)
{
    for (const struct mi_transfer *transfer = thread->transfer; unlikely(transfer);
         transfer = transfer->outer)
        if (transfer->destination < invocation && invocation < transfer->cleanup)
            return true;
    return false;
}

/* Events (monitors.c). The first gives how many monitors it reached, or -1 without room for all. */

int mi_signal_event(uint32_t id, uint64_t data);
struct fault mi_set_monitor(uint32_t id, struct mi_activation *activation);
void mi_end_monitors(const struct mi_thread *thread);

#endif
