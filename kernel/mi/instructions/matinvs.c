/* Looking at the invocation stack: MATINVS, FNDRINVN and invocation pointers. */
#include "mi/instructions/instructions.h"
#include "mi/operands.h"

#define DEFAULT_GROUP_MARK 1

/* Images lie below 2 GiB, so a group's address serves as its mark. */
static uint32_t group_mark(const struct mi_invocation *invocation)
{
    return invocation->activation->group ? (uint32_t)invocation->activation->group
                                         : DEFAULT_GROUP_MARK;
}

/* An outer mode is not told where an inner invocation is. */
static struct mi_stack_entry make_entry(const struct mi_invocation *invocation)
{
    const struct mi_activation *activation = invocation->activation;
    struct mi_stack_entry entry = {
        .program = {activation->entry, 0, MI_POINTER_PROGRAM},
        .number = (int16_t)mi_depth(invocation),
        .mechanism = (uint8_t)mi_mechanism(invocation),
        .type = mi_is_bound(activation) ? MI_BOUND_ENTRY : MI_NON_BOUND,
        .mark = (uint32_t)invocation->mark,
        .group_mark = group_mark(invocation),
        .mode = (uint8_t)mi_mode(invocation),
    };
    if (mi_mode(invocation) >= vax_current_mode()) {
        uintptr_t pc = arch_instruction(&invocation->context);
        entry.instruction = mi_instruction_address(activation, pc);
        entry.suspend_point = (mi_pointer){pc, 0, MI_POINTER_INSTRUCTION};
    }
    return entry;
}

struct fault mi_matinvs(uintptr_t receiver_address)
{
    struct mi_receiver receiver;
    TRY(mi_open_receiver(&receiver, receiver_address));
    struct mi_stack_header header = {.count = (int32_t)mi_depth(mi_newest()),
                                     .mark_counter = (uint32_t)this_cpu()->mark_counter};
    TRY(mi_begin_materializing(&receiver, sizeof header + (size_t)header.count *
                                                              sizeof(struct mi_stack_entry)));
    mi_materialize(&receiver, MI_RECEIVER_MIN, &header.count, sizeof header - MI_RECEIVER_MIN);

    size_t offset = sizeof header;
    for (const struct mi_invocation *at = mi_thread()->base + 1;
         at <= mi_newest() && offset < receiver.provided; at++) {
        struct mi_stack_entry entry = make_entry(at);
        mi_materialize(&receiver, offset, &entry, sizeof entry);
        offset += sizeof entry;
    }
    return answer(0);
}

static uint64_t key_of(const struct mi_invocation *invocation, enum mi_search_key by)
{
    switch (by) {
    case MI_FIND_MECHANISM:
        return mi_mechanism(invocation);
    case MI_FIND_MARK:
        return (uint32_t)invocation->mark;
    case MI_FIND_PROGRAM:
        return invocation->activation->entry;
    default:
        return group_mark(invocation);
    }
}

static bool is_well_formed(const struct mi_invocation_search *search)
{
    uint64_t reserved =
        search->reserved_too | (search->options & ~(MI_FIND_SKIP_START | MI_FIND_MISMATCH));
    for (size_t i = 0; i < sizeof search->reserved; i++)
        reserved |= search->reserved[i];
    return !reserved && search->by >= MI_FIND_MECHANISM && search->by <= MI_FIND_GROUP_MARK;
}

struct fault mi_fndrinvn(uintptr_t template)
{
    struct mi_invocation_search search;
    struct mi_invocation *start;
    TRY(mi_read_template_slowly(&search, template, sizeof search));
    if (!is_well_formed(&search))
        return FAULT(MI_TEMPLATE_INVALID);
    TRY(mi_resolve_offset(search.start, &start));

    int step = search.range < 0 ? -1 : 1;
    size_t there_are = step < 0 ? mi_depth(start) - 1 : (size_t)(mi_newest() - start);
    int64_t reach = (int64_t)smaller(there_are, (size_t)((int64_t)search.range * step));
    bool wants_match = !(search.options & MI_FIND_MISMATCH);
    for (int64_t distance = search.options & MI_FIND_SKIP_START ? 1 : 0; distance <= reach;
         distance++)
        if ((key_of(start + distance * step, search.by) == search.value) == wants_match)
            return answer_pair((uint64_t)(distance * step), true);
    return answer_pair(0, false);
}

/* Unlike an instruction's offset, this one may name the base entry. */
struct fault mi_invocation_pointer(uintptr_t offset)
{
    struct mi_invocation *invocation = mi_thread()->base;
    if ((int32_t)offset != -(int32_t)mi_depth(mi_newest()))
        TRY(mi_resolve_offset((int32_t)offset, &invocation));
    mi_pointer pointer = mi_pointer_to(invocation);
    return answer_pair(pointer.value, (uint64_t)pointer.kind << 32 | pointer.place);
}

/* INV-2 */
struct fault mi_invocation_count(uintptr_t program)
{
    struct mi_activation *activation;
    struct fault fault = mi_program_operand(program, &activation);
    return activation ? answer(activation->invocation_count) : fault;
}
