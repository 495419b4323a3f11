/* Giving control to each kind of handler. Each takes the exception over, or fails with it. */
#ifndef MI_HANDLERS_H
#define MI_HANDLERS_H

#include "mi/exception.h"

/* SIG-14: a new invocation on top of the interrupted one, which must be no more privileged. */
void mi_enter_external(struct mi_exception *exception, struct mi_handler handler,
                       enum mi_mechanism mechanism);

/* For these two, the enabler is the newest invocation by now (SIG-13). */
void mi_enter_internal(struct mi_exception *exception);
void mi_take_branch_point(struct mi_exception *exception);

#endif
