/* How a thread or a process comes to an end while it still has invocations (INV-8). */
#ifndef MI_ENDING_H
#define MI_ENDING_H

#include "mi/exception.h"

/* Reports and frees the exception, cancels the thread's invocations, and ends with status 134. */
COLD void mi_fail(enum report_cause cause, struct mi_exception *exception, const char *advice);

/* The same when there is not even the memory to record an exception, or to start an AST. */
COLD void mi_fail_for_lack_of_room(void);

struct fault mi_end(uintptr_t ending, uintptr_t status);
struct fault mi_abort(void);

#endif
