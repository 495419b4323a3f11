/* Branch points: passing one, and telling whether control can still go back to it (SIG-13). */
#ifndef MI_BRANCH_POINTS_H
#define MI_BRANCH_POINTS_H

#include "mi/exception.h"

struct fault mi_pass_branch_point(uintptr_t number, uintptr_t pc);
struct fault mi_pass_framed_branch_point(uintptr_t number, uintptr_t pc, uintptr_t frame);

/* Finds the newest pass of that number whose function has not returned, or says why there is none.
 */
enum trace_verdict mi_find_branch_point(const struct mi_invocation *invocation, unsigned number,
                                        const struct mi_branch_point **found);

#endif
