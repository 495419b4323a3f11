/* Events: SIGEVT and MNEVT. A monitor's handler is invoked by way of an AST (INV-12). */
#ifndef MI_EVENTS_H
#define MI_EVENTS_H

#include "mi/state.h"

struct fault mi_sigevt(uintptr_t template);
struct fault mi_mnevt(uintptr_t template);

/* INV-7 */
void mi_signal_failure_to_invoke(uintptr_t program);

void mi_end_monitors(const struct mi_thread *thread);

#endif
