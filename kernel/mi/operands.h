/* Checking what an instruction is given: templates, receivers, programs and invocations. */
#ifndef MI_OPERANDS_H
#define MI_OPERANDS_H

#include "core/access.h"
#include "mi/state.h"

#define MI_TEMPLATE_ALIGNMENT 16

/* INV-5's checks of the address, in their order, and then the copy. */
struct fault mi_read_template_slowly(void *to, uintptr_t from, size_t size);

/* The MMU can be left to check the rest. */
static inline bool mi_is_template_address(uintptr_t address)
{
    return address % MI_TEMPLATE_ALIGNMENT == 0;
}

/*
 * Reads the first `size` bytes of a template, a constant. The copy is in whole words, which never
 * reach into a page that the template does not.
 */
#define mi_read_template(to, from, size)                                         \
    (likely(mi_is_template_address(from) &&                                      \
            arch_try_read_words(vax_current_mode(), to, from, ((size) + 7) / 8)) \
         ? NO_FAULT                                                              \
         : mi_read_template_slowly(to, from, size))

/* Where an instruction materializes something: a template that starts with two sizes. */
struct mi_receiver {
    uintptr_t address;
    size_t provided;
};

struct fault mi_open_receiver(struct mi_receiver *receiver, uintptr_t address);

/* Once this has checked all that will be written and stored the size, the rest cannot fail. */
struct fault mi_begin_materializing(const struct mi_receiver *receiver, size_t available);
void mi_materialize(const struct mi_receiver *receiver, size_t offset, const void *bytes,
                    size_t size);

/* Both steps, for a template that is in one piece. */
struct fault mi_materialize_whole(const struct mi_receiver *receiver, const void *template,
                                  size_t available);

/* A program that the issuer's mode may run. */
struct fault mi_program_operand(uintptr_t entry, struct mi_activation **activation);

/* A copy of an argument list, for the caller to free; null for the null list. */
struct fault mi_copy_arguments(uintptr_t list, struct mi_arguments **copy);

static inline mi_pointer mi_pointer_to(const struct mi_invocation *invocation)
{
    return (mi_pointer){invocation->mark, mi_depth(invocation), MI_POINTER_INVOCATION};
}

/* The current thread's invocation with this depth and mark, or null if it has ended. */
static inline struct mi_invocation *mi_live_invocation(unsigned depth, uint64_t mark)
{
    struct mi_invocation *newest = mi_newest();
    if (depth > mi_depth(newest))
        return NULL;
    struct mi_invocation *invocation = newest - (mi_depth(newest) - depth);
    return invocation->mark == mark ? invocation : NULL;
}

struct fault mi_resolve_other_pointer(const mi_pointer *pointer, struct mi_invocation **found);

/* INV-4. It may be the base entry. */
static inline struct fault mi_resolve_pointer(const mi_pointer *pointer,
                                              struct mi_invocation **found)
{
    if (unlikely(pointer->kind != MI_POINTER_INVOCATION))
        return mi_resolve_other_pointer(pointer, found);
    *found = mi_live_invocation(pointer->place, pointer->value);
    return *found ? NO_FAULT : FAULT(MI_INVOCATION_INVALID);
}

/* RTN-6. It is never the base entry. */
static inline struct fault mi_resolve_offset(int32_t offset, struct mi_invocation **found)
{
    if (offset > 0)
        return FAULT(MI_TEMPLATE_INVALID);
    if ((int64_t)mi_depth(mi_newest()) + offset <= 0)
        return FAULT(MI_OFFSET_OUTSIDE_STACK);
    *found = mi_newest() + offset;
    return NO_FAULT;
}

#endif
