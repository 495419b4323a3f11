/* What SIGEXCP does when its exception is ignored or deferred, in each of its three forms. */
#ifndef MI_CONDITIONS_H
#define MI_CONDITIONS_H

#include "base/base.h"
#include <remi/templates.h>

/* Reads and checks operand 3 of the SIGEXCPB or SIGEXCPI that the newest invocation is at. */
struct fault mi_read_conditions(struct mi_conditions *conditions);

/* Goes on after the newest invocation's instruction. If that is a SIGEXCP, it has this outcome. */
void mi_resume_with_condition(enum mi_condition condition);

#endif
