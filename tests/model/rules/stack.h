/* The model's invocation stack. */
#ifndef MODEL_STACK_H
#define MODEL_STACK_H

#include "rules/model.h"

#define ACCEPTED ((struct refusal){0})
#define REFUSED(...) ((struct refusal){.id = __VA_ARGS__})
#define CHECK(expression)                       \
    do {                                        \
        struct refusal refusal_ = (expression); \
        if (refusal_.id)                        \
            return refusal_;                    \
    } while (0)

static inline struct invocation *top(struct model *model)
{
    return &model->stack[model->depth];
}

static inline bool is_external_handler(const struct invocation *invocation)
{
    return invocation->mechanism == MI_BY_HANDLER || invocation->mechanism == MI_BY_PDEH;
}

/* The base entry and an outward REI's invocation get a stand-in. */
const struct program *program_of(const struct model *model, const struct invocation *invocation);

/* The depth of the invocation with this name, or -1 if it has ended. */
int depth_of(const struct model *model, int name);

bool is_being_cancelled(const struct model *model, int depth);
bool has_access(const struct model *model, int depth);

/* Whether an invocation newer than `depth` is more privileged than `mode`. */
bool has_inner_above(const struct model *model, int depth, int mode);

/* The internal handlers that are active in an invocation, oldest first. */
const struct internal_handler *handlers_of(const struct model *model, int depth);

/* The newest C function there that has not returned, or NO_NAME if they all have. */
int running_frame(const struct model *model, struct position position);

/* RTN-10 */
bool can_resume(const struct model *model, struct position position);

/* What the instruction that an invocation is at gives when it is resumed. */
uint64_t resumed_result(const struct model *model, int depth);

/* RET-7 */
uint16_t instruction_address(const struct model *model, const struct invocation *invocation);

struct refusal check_program(const struct model *model, int program, int mode);
struct refusal check_address(struct model *model, enum address kind, enum mi_access access);

/* INV-4: finds the invocation that a step's pointer names. */
struct refusal check_pointer(struct model *model, const struct step *step, int *depth);

/* Starts an invocation, whose body takes the next step. */
struct invocation *push(struct model *model, struct call call, int mechanism, int mode);

/* Starts an activity in the newest invocation. */
void enter(struct model *model, int role);

/* Ends the newest invocation's internal handlers until `count` are left. */
void end_handlers(struct model *model, int count);

/* The instruction that the newest invocation is at completes with this result. */
struct refusal go_on(struct model *model, uint64_t result);

#endif
