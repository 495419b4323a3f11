/* The C functions within an invocation, and the branch points that they have passed (SIG-13). */
#ifndef MODEL_FRAMES_H
#define MODEL_FRAMES_H

#include "rules/stack.h"

/* Whether the C function that made a mark in the invocation at `depth` has yet to return. */
bool is_frame_running(const struct model *model, int depth, struct mark mark);

/* Finds where a branch point leads. False if it was never passed, or is gone. */
bool find_branch_point(struct model *model, int depth, int number, struct mark *found);

#endif
