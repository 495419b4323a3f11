/* SIGEXCP: signal a new exception, or resignal the one that is being handled. */
#include "base/trace.h"
#include "mi/cancel.h"
#include "mi/pass_over.h"
#include "mi/deliver.h"
#include "mi/ending.h"
#include "mi/instructions/instructions.h"
#include "mi/operands.h"

#define ATTRIBUTES_SIZE 20
#define KNOWN_OPTIONS (MI_SIGNAL_RESIGNAL | MI_SIGNAL_NO_PDEH | MI_SIGNAL_HAS_START)

/* SIG-5. Gives the index of the first description to try. */
static ALWAYS_INLINE struct fault check_start(const struct mi_signal_attributes *attributes,
                                              const struct mi_invocation *start, uint8_t *first)
{
    *first = 0;
    if (likely(!(attributes->options & MI_SIGNAL_HAS_START)))
        return NO_FAULT;
    if (attributes->first_description < 1 ||
        attributes->first_description > start->activation->description_count)
        return FAULT(MI_TEMPLATE_INVALID);
    *first = (uint8_t)(attributes->first_description - 1);
    return NO_FAULT;
}

/* SIG-4 */
static ALWAYS_INLINE bool may_signal(const struct mi_invocation *issuer,
                                     const struct mi_invocation *target)
{
    return target == issuer || mi_has_access(issuer, target) || mi_has_access(issuer, target + 1);
}

static COLD struct fault read_specific_data(struct mi_exception *exception, uintptr_t template)
{
    size_t size = mi_data_size(exception);
    if (size > sizeof exception->small_data &&
        !(exception->large_data = object_allocate(size, ORDINARY)))
        return OUT_OF_MEMORY;
    return operand_read(mi_data(exception), template + sizeof exception->header, size);
}

/* SIG-2. The data goes straight into the exception, which is the only copy that is made. */
static ALWAYS_INLINE struct fault read_data(struct mi_exception *exception, uintptr_t template)
{
    struct mi_exception_header *header = &exception->header;
    TRY(mi_read_template(header, template, sizeof *header));
    if (header->size < MI_DATA_MIN || header->size > MI_DATA_MAX ||
        (uint16_t)header->compare_length > MI_COMPARE_MAX)
        return FAULT(MI_TEMPLATE_INVALID);
    exception->id = (uint16_t)(header->id[0] << 8 | header->id[1]);
    return header->size == MI_DATA_MIN ? NO_FAULT : read_specific_data(exception, template);
}

static ALWAYS_INLINE struct fault signal(const struct mi_signal_attributes *attributes,
                                         uintptr_t data)
{
    struct mi_invocation *target;
    uint8_t first;
    TRY(mi_resolve_pointer(&attributes->target, &target));
    if (!may_signal(mi_newest(), target))
        return FAULT(MI_GROUP_ACCESS);
    TRY(check_start(attributes, target, &first));

    struct mi_exception *exception = mi_allocate_exception(mi_thread());
    if (unlikely(!exception))
        return OUT_OF_MEMORY;
    struct fault fault = read_data(exception, data);
    if (unlikely(fault.id)) {
        mi_free_exception(mi_thread(), exception);
        return fault;
    }

    exception->skips_pdeh = attributes->options & MI_SIGNAL_NO_PDEH;
    exception->is_aimed_outward = mi_mode(target) > vax_current_mode();
    exception->entered = exception->start = target;
    exception->first_description = first;
    mi_announce(exception, ORIGIN_SIGEXCP);
    mi_deliver(exception);
    arch_leave_to(this_cpu()->context);
    return NO_FAULT;
}

static void present_again(struct mi_transfer *transfer)
{
    mi_deliver(transfer->exception);
}

/* The handler, about to be cancelled, still needs its own for what it put aside there. */
static struct mi_exception *copy_exception(struct mi_exception *handled)
{
    struct mi_exception *copy = mi_allocate_exception(mi_thread());
    if (!copy)
        return NULL;
    *copy = *handled;
    if (handled->large_data) {
        handled->large_data = NULL;
        handled->keeps_data = false;
    }
    return copy;
}

/* A resignal has no use for its target, but one that is given must be valid. */
static struct fault check_unused_target(const mi_pointer *target)
{
    struct mi_invocation *invocation;
    bool is_null = !target->value && !target->place && !target->kind;
    return is_null ? NO_FAULT : mi_resolve_pointer(target, &invocation);
}

/* SIG-16 */
static COLD struct fault resignal(const struct mi_signal_attributes *attributes)
{
    struct mi_invocation *handler = mi_newest();
    if (!mi_is_external_handler(handler))
        return FAULT_FOR(MI_EXCEPTION_STATE_INVALID, MI_REASON_NOT_A_HANDLER);
    TRY(check_unused_target(&attributes->target));
    bool is_pdeh = handler->mechanism == MI_BY_PDEH;
    struct mi_invocation *start = is_pdeh ? mi_thread()->base : handler->exception->enabler - 1;
    uint8_t first;
    TRY(check_start(attributes, start, &first));
    struct mi_exception *exception = copy_exception(handler->exception);
    if (!exception)
        return OUT_OF_MEMORY;

    trace(mi_resignal, exception->id, mi_key(exception), mi_depth(start));
    exception->skips_pdeh |= (attributes->options & MI_SIGNAL_NO_PDEH) != 0;
    exception->start = start;
    exception->first_description = first;
    if (is_pdeh)
        mi_fail(CAUSE_PDEH_RESIGNALLED, exception, "");
    else
        mi_transfer(&(struct mi_transfer){handler - 1, present_again, .exception = exception});
    return NO_FAULT;
}

static ALWAYS_INLINE struct fault read_attributes(struct mi_signal_attributes *attributes,
                                                  uintptr_t template)
{
    TRY(mi_read_template(attributes, template, ATTRIBUTES_SIZE));
    return (attributes->options & ~KNOWN_OPTIONS) || attributes->reserved
               ? FAULT(MI_TEMPLATE_INVALID)
               : NO_FAULT;
}

struct fault mi_sigexcp(uintptr_t attributes_address, uintptr_t data)
{
    struct mi_signal_attributes attributes;
    TRY(read_attributes(&attributes, attributes_address));
    return attributes.options & MI_SIGNAL_RESIGNAL ? resignal(&attributes)
                                                   : signal(&attributes, data);
}

/* SIGEXCPB and SIGEXCPI differ only once the condition is known: see conditions.c. */
struct fault mi_sigexcp_with_conditions(uintptr_t attributes_address, uintptr_t data)
{
    struct mi_signal_attributes attributes;
    struct mi_conditions conditions;
    TRY(read_attributes(&attributes, attributes_address));
    TRY(mi_read_conditions(&conditions));
    return mi_sigexcp(attributes_address, data);
}
