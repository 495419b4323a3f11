/* Sends the records of <remi/report.h> to the host, or without one prints them plainly. */
#ifndef BASE_REPORT_H
#define BASE_REPORT_H

#include "base/base.h"
#include <remi/report.h>

/* The records that follow are this process's, or for 0 the whole machine's. */
void report_begin(uint32_t process, enum report_cause cause, const char *text);
void report_exception(const struct report_exception *exception);
void report_step(const struct report_step *step);
void report_thread(const struct report_thread *thread);

/* Where the stack of the next invocation goes: REPORT_STACK_MAX bytes. Null without a host. */
void *report_stack_buffer(void);
void report_invocation(struct report_invocation invocation, const struct arch_context *context,
                       size_t stack_size);

#endif
