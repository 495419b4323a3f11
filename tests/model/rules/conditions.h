/* Operand 3 of SIGEXCPB and SIGEXCPI (SIG-15). Both functions are about the newest invocation. */
#ifndef MODEL_CONDITIONS_H
#define MODEL_CONDITIONS_H

#include "rules/stack.h"

/* Checks it as it is now. A plain SIGEXCP has none, and is accepted. */
struct refusal check_conditions(struct model *model);

/* The signal was ignored or deferred. Returns what the player will note as its result. */
uint64_t meet_condition(struct model *model, enum mi_condition condition);

#endif
