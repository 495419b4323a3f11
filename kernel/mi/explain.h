/* Reports: what was raised, why no description took it, and where each thread is. */
#ifndef MI_EXPLAIN_H
#define MI_EXPLAIN_H

#include "mi/exception.h"

/* About the running thread. The exception may be null, and the advice empty. */
void mi_explain_failure(enum report_cause cause, const struct mi_exception *exception,
                        const char *advice);

void mi_explain_running_thread(void);

/* The console's halt: says where every thread is, and stops the machine. */
_Noreturn void mi_explain_and_halt(void);

#endif
