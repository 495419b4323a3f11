/* Looking at descriptions: MATEXCPD by number, and SNSEXCPD by what they would match. */
#include "mi/instructions/instructions.h"
#include "mi/operands.h"
#include "mi/own_descriptions.h"
#include "mi/search.h"

#define SENSE_TARGET_SIZE 20
#define SENSE_EXCEPTION_SIZE ((int32_t)offsetof(struct mi_exception_header, key))

static void store_flags(uint8_t flags[2], const struct description *description)
{
    static const uint8_t types[] = {
        [MI_HANDLER_INTERNAL] = MI_TYPE_INTERNAL, [MI_HANDLER_BRANCH_POINT] = MI_TYPE_BRANCH_POINT};
    flags[0] = description->state | (description->keeps_data ? 0 : MI_STATE_NO_DATA) |
               (description->user_data ? MI_STATE_HAS_USER_DATA : 0);
    flags[1] = types[description->handler_kind];
}

static mi_pointer handler_pointer(const struct description *description)
{
    if (!description->handler)
        return (mi_pointer){0};
    return (mi_pointer){description->handler, 0,
                        description->handler_kind == MI_HANDLER_EXTERNAL ? MI_POINTER_PROGRAM
                                                                         : MI_POINTER_INSTRUCTION};
}

static struct fault materialize_all(const struct mi_receiver *receiver,
                                    const struct description *description)
{
    struct mi_description_attributes all = {
        .handler_instruction =
            description->handler_kind == MI_HANDLER_INTERNAL
                ? mi_instruction_address(mi_newest()->activation, description->handler)
                : description->branch_point,
        .compare_length = description->compare_length,
        .id_count = description->id_count,
        .handler = handler_pointer(description),
        .user_data = {.value = description->user_data},
    };
    store_flags(all.flags, description);
    memcpy(all.compare, description->compare, sizeof all.compare);
    for (unsigned i = 0; i < description->id_count; i++) {
        all.ids[i][0] = (uint8_t)(description->ids[i] >> 8);
        all.ids[i][1] = (uint8_t)description->ids[i];
    }
    return mi_materialize_whole(receiver, &all,
                                offsetof(struct mi_description_attributes, ids) +
                                    description->id_count * sizeof all.ids[0]);
}

static struct fault materialize_option(const struct mi_receiver *receiver,
                                       const struct description *description, uint32_t option)
{
    struct mi_description_flags flags;
    struct mi_description_compare compare = {.compare_length = description->compare_length};
    switch (option) {
    case MI_DESCRIPTION_ALL:
        return materialize_all(receiver, description);
    case MI_DESCRIPTION_FLAGS:
        store_flags(flags.flags, description);
        return mi_materialize_whole(receiver, &flags, MI_RECEIVER_MIN + sizeof flags.flags);
    case MI_DESCRIPTION_COMPARE:
        memcpy(compare.compare, description->compare, sizeof compare.compare);
        return mi_materialize_whole(receiver, &compare,
                                    offsetof(struct mi_description_compare, compare) +
                                        description->compare_length);
    default:
        return FAULT(MI_SCALAR_INVALID);
    }
}

struct fault mi_matexcpd(uintptr_t receiver_address, uintptr_t number, uintptr_t option)
{
    struct mi_receiver receiver;
    size_t index;
    TRY(mi_open_receiver(&receiver, receiver_address));
    TRY(mi_description_operand(mi_newest(), number, &index));
    TRY(materialize_option(&receiver, &mi_descriptions(mi_newest())[index], (uint32_t)option));
    return answer(0);
}

static struct fault read_sense_target(uintptr_t address, struct mi_invocation **invocation,
                                      unsigned *first)
{
    struct mi_sense_target target;
    TRY(mi_read_template_slowly(&target, address, SENSE_TARGET_SIZE));
    if ((target.flags[0] & ~MI_SENSE_BY_OFFSET) || target.flags[1])
        return FAULT(MI_TEMPLATE_INVALID);
    TRY(target.flags[0] ? mi_resolve_offset(target.offset, invocation)
                        : mi_resolve_pointer(&target.invocation, invocation));
    if (!mi_has_access(mi_newest(), *invocation))
        return FAULT(MI_GROUP_ACCESS);
    if (target.first_description < 0 ||
        target.first_description > (*invocation)->activation->description_count)
        return FAULT(MI_TEMPLATE_INVALID);
    *first = target.first_description ? target.first_description - 1U : 0;
    return NO_FAULT;
}

/* It looks in the one invocation, so a description that would resignal is a match. */
struct fault mi_snsexcpd(uintptr_t receiver_address, uintptr_t target_address,
                         uintptr_t exception_address)
{
    struct mi_receiver receiver;
    struct mi_invocation *invocation;
    struct mi_exception_header exception;
    unsigned first;
    TRY(mi_open_receiver(&receiver, receiver_address));
    TRY(read_sense_target(target_address, &invocation, &first));
    TRY(mi_read_template_slowly(&exception, exception_address, SENSE_EXCEPTION_SIZE));
    if (exception.size < SENSE_EXCEPTION_SIZE ||
        (uint16_t)exception.compare_length > MI_COMPARE_MAX)
        return FAULT(MI_TEMPLATE_INVALID);

    struct mi_sensed_description sensed = {0};
    for (unsigned i = first; i < invocation->activation->description_count && !sensed.number; i++) {
        const struct description *description = &mi_descriptions(invocation)[i];
        enum trace_verdict verdict = mi_judge(
            invocation, description, (unsigned)exception.id[0] << 8 | exception.id[1], &exception);
        if (verdict != VERDICT_MATCHED && verdict != VERDICT_RESIGNALLED)
            continue;
        sensed.number = (int16_t)(i + 1);
        sensed.handler = handler_pointer(description);
        sensed.user_data.value = description->user_data;
        store_flags(sensed.flags, description);
    }
    TRY(mi_materialize_whole(&receiver, &sensed, sensed.number ? sizeof sensed : 0));
    return answer(0);
}
