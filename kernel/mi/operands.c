/* Checks the operands that several instructions have in common, and fills in their receivers. */
#include "mi/operands.h"

static struct fault check_template_address(uintptr_t address, enum mi_access access)
{
    if (address < PAGE_SIZE)
        return (struct fault){
            .id = MI_POINTER_DOES_NOT_EXIST, .access = access, .address = address};
    if (address % MI_TEMPLATE_ALIGNMENT)
        return (struct fault){.id = MI_BOUNDARY_ALIGNMENT, .access = access, .address = address};
    return NO_FAULT;
}

struct fault mi_read_template_slowly(void *to, uintptr_t from, size_t size)
{
    TRY(check_template_address(from, MI_ACCESS_READ));
    return operand_read(to, from, size);
}

struct fault mi_write_template_slowly(uintptr_t to, const void *from, size_t size)
{
    TRY(check_template_address(to, MI_ACCESS_WRITE));
    return operand_write(to, from, size);
}

/* That the two sizes can be written is checked before what the first of them says. */
HOT struct fault mi_open_receiver(struct mi_receiver *receiver, uintptr_t address)
{
    uint64_t sizes;
    TRY(check_template_address(address, MI_ACCESS_WRITE));
    TRY(operand_check_writable(address, MI_RECEIVER_MIN));
    TRY(operand_read(&sizes, address, sizeof sizes));
    if ((int32_t)sizes < MI_RECEIVER_MIN)
        return FAULT(MI_LENGTH_INVALID);
    *receiver = (struct mi_receiver){address, (uint32_t)sizes};
    return NO_FAULT;
}

/*
 * The copy begins after "bytes provided", which is never written, and takes in "bytes available"
 * (RET-3).
 */
struct fault mi_materialize(const struct mi_receiver *receiver, void *template, size_t available)
{
    const size_t start = offsetof(struct mi_exception_header, available);
    size_t end = available ? smaller(receiver->provided, available) : MI_RECEIVER_MIN;
    int32_t *field = (int32_t *)((char *)template + start);
    *field = (int32_t)available;
    return operand_write(receiver->address + start, field, end - start);
}

void mi_store_key(uint8_t field[4], uint32_t key)
{
    key = __builtin_bswap32(key);
    __builtin_memcpy(field, &key, sizeof key);
}

uint16_t mi_instruction_address(const struct mi_activation *activation, uintptr_t pc)
{
    uintptr_t offset = pc - activation->entry;
    return offset < UINT16_MAX ? (uint16_t)(offset + 1) : UINT16_MAX;
}

struct fault mi_program_operand(uintptr_t entry, struct mi_activation **activation)
{
    *activation = mi_find_activation(&mi_thread()->activations, entry);
    if (unlikely(!*activation))
        return entry ? (struct fault){MI_OBJECT_NOT_FOUND, 0, MI_ACCESS_EXECUTE,
                                      MI_REASON_NOT_A_PROGRAM, entry}
                     : FAULT(MI_POINTER_DOES_NOT_EXIST);
    if (unlikely((*activation)->mode < vax_current_mode()))
        return (struct fault){.id = MI_PROTECTION, .access = MI_ACCESS_EXECUTE, .address = entry};
    return NO_FAULT;
}

struct fault mi_description_operand(uintptr_t number, size_t *index)
{
    *index = (uint32_t)number - 1;
    return *index < mi_newest()->activation->description_count ? NO_FAULT
                                                               : FAULT(MI_DESCRIPTION_INVALID);
}

struct fault mi_prepare_call(struct mi_invocation *owner, struct mi_activation *activation,
                             uintptr_t list, struct mi_later_call **call)
{
    uint64_t count = 0;
    if (list)
        TRY(operand_read(&count, list, sizeof count));
    if (count > MI_ARGUMENTS_MAX)
        return FAULT(MI_TEMPLATE_INVALID);
    *call = mi_allocate_belonging(owner, sizeof **call + count * sizeof(uintptr_t));
    if (!*call)
        return OUT_OF_MEMORY;
    (*call)->activation = activation;
    (*call)->argument_count = (uint32_t)count;
    struct fault fault =
        count ? operand_read((*call)->arguments, list + sizeof count, count * sizeof(uintptr_t))
              : NO_FAULT;
    if (fault.id)
        mi_free_belonging(*call);
    return fault;
}

/* An offset counts back from the issuer, so a positive one names nothing (RTN-6). */
struct fault mi_resolve_offset(int64_t offset, struct mi_invocation **found)
{
    if (offset > 0)
        return FAULT(MI_TEMPLATE_INVALID);
    if ((int64_t)mi_depth(mi_newest()) + offset <= 0)
        return FAULT(MI_OFFSET_OUTSIDE_STACK);
    *found = mi_newest() + offset;
    return NO_FAULT;
}

static APART struct mi_invocation *owner_of_storage(uintptr_t address)
{
    for (struct mi_invocation *invocation = mi_newest();; invocation--) {
        if (address >= arch_stack_below(arch_sp(&invocation->context)) &&
            address < invocation->stack_top)
            return invocation;
        if (invocation->mechanism == MI_BY_BASE)
            return NULL;
    }
}

/*
 * An invocation pointer names its invocation, and a space pointer the one whose locals it points
 * into (INV-4).
 */
struct fault mi_resolve_pointer(const mi_pointer *pointer, struct mi_invocation **found)
{
    struct mi_invocation *issuer = mi_newest();
    if (pointer->kind == MI_POINTER_RELATIVE) {
        if (pointer->value && pointer->value != -(uint64_t)mi_depth(issuer))
            return mi_resolve_offset((int64_t)pointer->value, found);
        *found = pointer->value ? mi_thread()->base : issuer;
        return NO_FAULT;
    }
    bool is_space_pointer = pointer->kind == MI_POINTER_SPACE && pointer->place == 0;
    if (likely(pointer->kind == MI_POINTER_INVOCATION))
        *found = mi_live_invocation(pointer->place, pointer->value);
    else if (pointer->kind == MI_POINTER_PROGRAM || pointer->kind == MI_POINTER_INSTRUCTION)
        return FAULT(MI_POINTER_TYPE_INVALID);
    else if (is_space_pointer && pointer->value == 0)
        return FAULT(MI_POINTER_DOES_NOT_EXIST);
    else
        *found = is_space_pointer ? owner_of_storage(pointer->value) : NULL;
    return *found ? NO_FAULT : FAULT(MI_INVOCATION_INVALID);
}
