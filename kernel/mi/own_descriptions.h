/* An invocation's descriptions by number, and the copy that it gets once one differs (INV-3). */
#ifndef MI_OWN_DESCRIPTIONS_H
#define MI_OWN_DESCRIPTIONS_H

#include "base/memory.h"
#include "mi/invocation.h"

/* Turns an instruction's operand, which counts from 1, into an index. */
static inline struct fault mi_description_operand(const struct mi_invocation *invocation,
                                                  uintptr_t number, size_t *index)
{
    *index = (uint32_t)number - 1;
    return *index < invocation->activation->description_count ? NO_FAULT
                                                              : FAULT(MI_DESCRIPTION_INVALID);
}

/* Null without memory. */
static inline struct description *mi_own_descriptions(struct mi_invocation *invocation)
{
    size_t size = invocation->activation->description_count * sizeof(struct description);
    if (!invocation->own_descriptions &&
        (invocation->own_descriptions = object_allocate(size, ORDINARY))) {
        memcpy(invocation->own_descriptions, invocation->activation->descriptions, size);
        invocation->has_belongings = true;
    }
    return invocation->own_descriptions;
}

#endif
