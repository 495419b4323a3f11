/*
 * An executable model of the MI rules, written from their text and not from the kernel.
 * Comments give the IDs of the rules.
 */
#ifndef MODEL_MODEL_H
#define MODEL_MODEL_H

#include "scenario.h"
#include <remi/services.h>

/* X(name, text): what the scenarios are meant to bring about. */
#define OUTCOMES(X)                                                      \
    X(IGNORED, "ignored")                                                \
    X(UNMATCHED_IGNORED, "ignored for want of a match")                  \
    X(DISABLED, "passed a disabled description")                         \
    X(COMPARE_DIFFERS, "passed for its compare value")                   \
    X(NOT_PASSED, "passed a branch point not yet set")                   \
    X(GONE_BY_SP, "passed a branch point above whose frame SP is")       \
    X(GONE_BY_WORD, "passed a branch point with another return address") \
    X(UNHIDDEN, "found a branch point that another had hidden")          \
    X(RESIGNALLED, "resignalled by a description")                       \
    X(PASSED_CANCELLED, "passed an invocation being cancelled")          \
    X(DEFERRED, "deferred")                                              \
    X(BRANCHED, "SIGEXCPB branched")                                     \
    X(NO_CONDITION_MET, "SIGEXCPB met no condition")                     \
    X(INDICATED, "SIGEXCPI set its indicators")                          \
    X(CONDITIONS_SPOILED, "operand 3 was no longer good")                \
    X(TESTED, "found by TESTEXCP")                                       \
    X(TO_BRANCH_POINT, "handled at a branch point")                      \
    X(TO_INTERNAL, "handled by an internal handler")                     \
    X(TO_EXTERNAL, "handled by an external handler")                     \
    X(TO_PDEH, "handled by the PDEH")                                    \
    X(NOT_INVOKED, "handler could not be invoked")                       \
    X(NOT_IGNORABLE, "ignored, but could not be resumed")                \
    X(HANDLER_RESIGNALLED, "resignalled by a handler")                   \
    X(BAD_RESIGNAL_TARGET, "resignal refused for its target")            \
    X(INNER_WENT_ON, "aimed outward, and its issuer went on")            \
    X(PC_HIDDEN, "retrieved without an inner mode's PC")                 \
    X(LEFT_MODE, "left an inner mode")                                   \
    X(PAST_INNER, "aimed past an inner mode, and refused")               \
    X(UNHANDLED, "ended the process")                                    \
    X(RETRIED, "retry")                                                  \
    X(RESUMED, "resume")                                                 \
    X(UNSTACKED, "unstack")                                              \
    X(RETRIEVED, "data retrieved")                                       \
    X(RETRIEVED_NOTHING, "no data kept")                                 \
    X(SOURCE_GONE, "data retrieved after its source ended")              \
    X(RETURNED, "return")                                                \
    X(RETURNED_TO_POINT, "return to a return point")                     \
    X(TRANSFERRED, "XCTL")                                               \
    X(JUMPED, "longjmp")                                                 \
    X(CHANGED_MODE, "CHMx")                                              \
    X(WENT_OUTWARD, "outward REI")                                       \
    X(RAN_EXIT, "exit ran")                                              \
    X(RAN_RETURN_HANDLER, "return handler ran")                          \
    X(RAN_CANCEL_HANDLER, "cancel handler ran")                          \
    X(DROPPED, "cleanup cancelled, and its transfer dropped")

#define OUTCOME_ENUMERATOR(name, text) name,
enum outcome {
    OUTCOMES(OUTCOME_ENUMERATOR) OUTCOME_COUNT
};

struct refusal {
    uint16_t id; /* 0 for none */
    uint8_t reason, access, vector;
    uintptr_t address;
};

/* Everything else names one by its key, with 0 for none. */
struct exception {
    uint16_t id;
    struct compare compare;
    struct refusal cause;              /* a machine exception's */
    int turn, specific_size;           /* a signalled one's */
    int source, logged_source, target; /* names */
    uint16_t source_instruction, target_instruction;
    uintptr_t pc;
    int mode;
    int aimed;             /* the depth at which its first search began */
    bool is_aimed_outward; /* its target's mode was less privileged than its issuer's */
    bool is_machine, wants_no_pdeh, keeps_no_data;
};

/* Where an activity has stopped. */
struct position {
    int activity, turn;
    int frame; /* the C function that it is in: an index in model.frames */
    uintptr_t pc;
    uint16_t extender; /* what operand 3 holds now, if it is at a SIGEXCPB or SIGEXCPI */
};

/* One run of a C function. Like an activity, it is named after the step that started it. */
struct frame {
    int activity, nesting; /* an activity's own function has nesting 0 */
    int outer;             /* the function that called it, or that it interrupted as a handler */
    int return_address;    /* only whether two are equal matters */
};

/* A place that a branch or a longjmp can go back to. */
struct mark {
    struct position position;
    int invocation, handlers; /* its name, or NO_NAME if not passed; how many were active */
};

/* One passing of a branch point. */
struct pass {
    struct mark mark;
    int number;
    enum framing framing;
};

struct call {
    int program, arguments; /* NO_PROGRAM for none; how many */
};

/* What is to happen once every invocation newer than `depth` is gone. */
struct transfer {
    enum {
        STAY,
        GO_ON,
        RETRY,
        ENTER_INTERNAL,
        LAND,
        REPLACE,
        SEARCH,
        DELIVER,
        AFTER_CLEANUP,
        FINISH
    } kind;
    int depth;
    uint64_t result;
    int key;
    int enabler, number; /* a depth and a description; for SEARCH, where it starts */
    struct mark mark;
    struct call call;
    bool has_returns, leaves_mode;
};

struct invocation {
    int name, program, mechanism, mode, arguments;
    uint64_t user_data;
    bool has_returns;
    struct position position;
    struct {
        uint8_t state, compare;
        bool no_data;
        int deferred;
    } descriptions[DESCRIPTIONS_MAX];
    int branch_key;
    int handlers;                         /* how many of the newest in model.handlers are its own */
    int key, enabler;                     /* an external handler's */
    struct call return_handler, exits[4]; /* one exit, or cancel handlers */
    int exit_count;
    bool is_cleanup;
    struct transfer waiting; /* for this cleanup to end */
};

struct internal_handler {
    int activity, key;
    struct position interrupted;
};

struct model {
    const struct stage *stage;
    const struct pool *pool;
    const struct scenario *scenario;
    int turns, depth, handler_count, keys, pass_count;
    int pdeh, pdeh_mode;
    int failures;
    bool uses_mch, has_finished;
    bool is_undefined; /* the scenario did what C or the rules give no meaning */
    struct transfer transfer;
    unsigned outcomes[OUTCOME_COUNT];
    struct mark jumps[STEPS_MAX];

    /* Only as much of these is valid as their counts say. */
    struct invocation stack[TURNS_MAX + 2];
    struct internal_handler handlers[TURNS_MAX];
    struct frame frames[NAMES_MAX];
    struct pass passes[STEPS_MAX]; /* oldest first */
    struct exception exceptions[MI_LOG_SIZE];
    struct transcript transcript;
};

/* Invokes the scenario's first program. */
void model_start(struct model *model, const struct stage *stage, const struct pool *pool,
                 const struct scenario *scenario);

/* Takes the next step, and goes on until some activity is ready for another. */
void model_step(struct model *model);

static inline bool model_is_running(const struct model *model)
{
    return !model->has_finished && !model->is_undefined;
}

#endif
