/* The plain C calls within one invocation, found from its registers and a copy of its stack. */
#ifndef TOOLS_REPORT_UNWIND_H
#define TOOLS_REPORT_UNWIND_H

#include "report/entries.h"

#include <stdbool.h>

#define CALLS_MAX (REPORT_STACK_MAX / 8 + 2)

struct calls {
    size_t count;
    uint64_t addresses[CALLS_MAX]; /* newest first, each within the instruction that it is at */
    bool is_cut_short;             /* older ones lie beyond the copy */
};

/* It stops before the library's entry stub, so an invocation that is in one has no calls. */
void unwind_invocation(uint32_t image, const struct report_entry *entry, struct calls *calls);

#endif
