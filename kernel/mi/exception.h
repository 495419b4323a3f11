/*
 * One exception, from when it is raised until the last invocation that holds it lets go. It points
 * at five invocations. For a fault that is handled where it happened they are all the same one, and
 * the rest of this comment can wait.
 *
 *     source   raised it: by a fault, or by SIGEXCP
 *     entered  was the first to be searched: the source, unless SIGEXCP aimed at an older one
 *     start    is where the latest search began: `entered`, unless a handler has since resignalled,
 *              that is, ended and passed the exception on to the caller of its enabler
 *     target   was the last to be searched
 *     enabler  has the description that matched, so it is the target. A retry goes there. For the
 *              PDEH, which has no description, it is the invocation that was interrupted
 *
 * Here C has signalled its caller B. B's handler has resignalled to A, whose description has passed
 * it on, and main's external handler now has it:
 *
 *     base | main      | A       | B         | C         | handler
 *            ^           ^         ^           ^
 *            target,     start     entered     source
 *            enabler
 */
#ifndef MI_EXCEPTION_H
#define MI_EXCEPTION_H

#include "mi/invocation.h"
#include <remi/events.h>

#define MI_SMALL_DATA 96
#define MI_LOCKS_AS_BEFORE UINT32_MAX /* it was at a call, and so holds no more than it did */
#define MI_MACHINE_COMPARE_SIZE sizeof(uint32_t)

struct mi_exception {
    union {
        uint16_t id;
        struct fault fault; /* a machine exception's, which starts with the ID too */
    };
    uint64_t serial; /* it counts the process's exceptions; the low half is the key */
    union {
        uint64_t options; /* these four, so that one store clears them */
        struct {
            uint32_t data_size;    /* of a signalled one's specific data */
            bool skips_pdeh;       /* with no match, it counts as ignored */
            bool is_aimed_outward; /* SIGEXCP named an invocation less privileged than its issuer */
            uint8_t first_description; /* where the search begins in `start`, from 0 */
        };
    };
    uint8_t origin; /* enum trace_origin */

    /* Its source, which may end before the exception does, and so is known by its mark. */
    uint8_t mode;
    uint16_t source_depth;
    uint64_t source_mark;
    const struct mi_activation *source_program;
    uintptr_t pc;

    /* The search. */
    struct mi_invocation *entered, *start;
    struct mi_invocation *target;               /* null if it was resignalled past them all */
    const struct description *match;            /* among the target's; null if none matched */
    const struct mi_branch_point *branch_point; /* where the match goes, if to a branch point */
    uintptr_t target_pc; /* not for an external handler, since its target has not moved */

    /* Its handler. */
    struct mi_invocation *enabler;
    bool keeps_data;
    uint32_t locks; /* how many library locks the interrupted code holds, or MI_LOCKS_AS_BEFORE */
    struct mi_exception *outer;      /* the internal handler that this one interrupted */
    struct arch_context interrupted; /* what an internal handler took the invocation from */
    struct arch_fpu fpu;             /* the interrupted code's floating-point state */

    /* SIGEXCP reads its template into here, and RETEXCPD adds the rest and copies it all out. */
    struct mi_exception_header header;
    uint8_t data[];
};

/* Making and freeing (exception.c). */

struct mi_exception *mi_allocate_exception(struct mi_thread *thread);
COLD struct mi_exception *mi_copy_exception(const struct mi_exception *original, size_t data_size);
bool mi_would_be_spare(const struct mi_thread *thread, const struct mi_exception *exception);
void mi_free_exception(struct mi_thread *thread, struct mi_exception *exception);

void mi_announce(struct mi_exception *exception, enum trace_origin origin);
void mi_announce_fault(struct mi_exception *exception, struct fault fault,
                       enum trace_origin origin);
void mi_set_source(struct mi_exception *exception);
uint32_t mi_key(const struct mi_exception *exception);
void mi_store_machine_data(struct mi_machine_data *data, const struct mi_exception *exception);
COLD void mi_trace_outcome(const struct mi_exception *exception, enum trace_outcome outcome);

/* For a debugger to stop at. It is called for each exception while exceptions are traced. */
void mi_debugger_hook(const struct mi_exception *exception);

/* Deciding who takes it (search.c and branch_points.c). These change no invocation. */

const struct description *mi_search(struct mi_exception *exception);
const struct description *mi_search_untraced(struct mi_exception *exception);
bool mi_is_for_pdeh(const struct mi_exception *exception);
enum trace_verdict mi_judge(const struct mi_invocation *invocation,
                            const struct description *description, unsigned id,
                            const struct mi_exception_header *exception);
enum trace_verdict mi_find_branch_point(const struct mi_invocation *invocation, unsigned number,
                                        const struct mi_branch_point **found);

/* Acting on that (deliver.c, with pass_over.c and inner_modes.c). Each takes the exception over. */

void mi_deliver(struct mi_exception *exception);
void mi_raise(struct fault fault, enum trace_origin origin);
void mi_raise_fault(struct fault fault);

typedef void mi_next_step(struct mi_exception *);
COLD void mi_carry(struct mi_exception *exception, struct mi_invocation *destination,
                   mi_next_step *then);
COLD void mi_deliver_across_modes(struct mi_exception *exception, mi_next_step *act);
COLD void mi_get_out_to_mode(struct mi_exception *exception, unsigned mode, mi_next_step *then);

/* Whether code in user mode could see it with no inner work cancelled on an outer mode's word. */
bool mi_may_get_out_to_user(const struct mi_exception *exception);

/* For one that no description or PDEH takes: the C function that would get it, or 0. */
uintptr_t mi_signal_handler(const struct mi_exception *exception);
COLD void mi_go_to_signal_handler(struct mi_exception *exception);

/* Ignores or defers it. If that cannot be done, it says why, and leaves the exception as it was. */
COLD const char *mi_pass_over(struct mi_exception *exception);

/* After the RTX of a function that has returned in C, there is no next instruction (RTN-10). */
#define mi_can_resume(context)                                             \
    (arch_is_at_call(context) ? (context)->pc != this_cpu()->returned_stub \
                              : arch_can_resume(context))

/* The SCB's other ways in (machine.c). */

void mi_page_fault(struct fault fault);
void mi_instruction_refused(struct fault fault);

/* When nothing takes it (ending.c). */

/* Reports and frees the exception, cancels the thread's invocations, and ends with status 134. */
COLD void mi_fail(enum report_cause cause, struct mi_exception *exception, const char *advice);

/* The same when there is not even the memory to record an exception, or to start an AST. */
COLD void mi_fail_for_lack_of_room(void);

/* Ends the running process at once. The layer that makes processes provides it. */
extern void (*mi_stop_process)(int status);

/* Reports (explain.c). */

/* About the running thread. The exception may be null, and the advice empty. */
void mi_explain_failure(enum report_cause cause, const struct mi_exception *exception,
                        const char *advice);

void mi_explain_running_thread(void);

/* The console's halt: says where every thread is, and stops the machine. */
_Noreturn void mi_explain_and_halt(void);

#endif
