/* Finding the description that takes an exception. It decides, and changes no invocation. */
#ifndef MI_SEARCH_H
#define MI_SEARCH_H

#include "mi/exception.h"

/* What one description of an invocation makes of an exception. */
enum trace_verdict mi_judge(const struct mi_invocation *invocation,
                            const struct description *description, unsigned id,
                            const struct mi_exception_header *exception);

/* Sets the exception's target and match, searching from its start and first description. */
void mi_search(struct mi_exception *exception);

#endif
