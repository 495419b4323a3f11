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

struct fault mi_open_receiver(struct mi_receiver *receiver, uintptr_t address)
{
    int32_t provided;
    TRY(check_template_address(address, MI_ACCESS_WRITE));
    TRY(operand_check_writable(address, MI_RECEIVER_MIN));
    TRY(operand_read(&provided, address, sizeof provided));
    if (provided < MI_RECEIVER_MIN)
        return FAULT(MI_LENGTH_INVALID);
    *receiver = (struct mi_receiver){address, (size_t)provided};
    return NO_FAULT;
}

struct fault mi_begin_materializing(const struct mi_receiver *receiver, size_t available)
{
    int32_t field = (int32_t)available;
    size_t size = smaller(receiver->provided, available);
    if (receiver->address % PAGE_SIZE + size > PAGE_SIZE)
        TRY(operand_check_writable(receiver->address, size));
    return operand_write(receiver->address + offsetof(struct mi_exception_header, available),
                         &field, sizeof field);
}

void mi_materialize(const struct mi_receiver *receiver, size_t offset, const void *bytes,
                    size_t size)
{
    if (offset < receiver->provided && size)
        operand_write(receiver->address + offset, bytes,
                      smaller(size, receiver->provided - offset));
}

struct fault mi_materialize_whole(const struct mi_receiver *receiver, const void *template,
                                  size_t available)
{
    TRY(mi_begin_materializing(receiver, available));
    if (available > MI_RECEIVER_MIN)
        mi_materialize(receiver, MI_RECEIVER_MIN, (const char *)template + MI_RECEIVER_MIN,
                       available - MI_RECEIVER_MIN);
    return NO_FAULT;
}

static __attribute__((noinline)) struct fault look_for_program(uintptr_t entry,
                                                               struct mi_activation **activation)
{
    *activation = mi_find_activation(&mi_thread()->activations, entry);
    if (!entry)
        return FAULT(MI_POINTER_DOES_NOT_EXIST);
    if (!*activation)
        return (struct fault){MI_OBJECT_NOT_FOUND, 0, MI_ACCESS_EXECUTE, MI_REASON_NOT_A_PROGRAM,
                              entry};
    if ((*activation)->mode < vax_current_mode())
        return (struct fault){.id = MI_PROTECTION, .access = MI_ACCESS_EXECUTE, .address = entry};
    return NO_FAULT;
}

ALWAYS_INLINE struct fault mi_program_operand(uintptr_t entry, struct mi_activation **activation)
{
    *activation = mi_home_slot(&mi_thread()->activations, entry);
    return likely((*activation)->user_entry == entry) ? NO_FAULT
                                                      : look_for_program(entry, activation);
}

struct fault mi_copy_arguments(uintptr_t list, struct mi_arguments **copy)
{
    uint64_t count;
    *copy = NULL;
    if (!list)
        return NO_FAULT;
    TRY(operand_read(&count, list, sizeof count));
    if (count > MI_ARGUMENTS_MAX)
        return FAULT(MI_TEMPLATE_INVALID);

    struct mi_arguments *arguments =
        object_allocate(sizeof count + count * sizeof(uintptr_t), ORDINARY);
    if (!arguments)
        return OUT_OF_MEMORY;
    arguments->count = count;
    struct fault fault =
        operand_read(arguments->values, list + sizeof count, count * sizeof(uintptr_t));
    if (fault.id)
        object_free(arguments);
    else
        *copy = arguments;
    return fault;
}

static struct mi_invocation *owner_of_storage(uintptr_t address)
{
    for (struct mi_invocation *invocation = mi_newest();; invocation--) {
        if (address >= arch_stack_below(arch_sp(&invocation->context)) &&
            address < invocation->stack_top)
            return invocation;
        if (invocation->mechanism == MI_BY_BASE)
            return NULL;
    }
}

struct fault mi_resolve_other_pointer(const mi_pointer *pointer, struct mi_invocation **found)
{
    bool is_space_pointer = pointer->kind == MI_POINTER_SPACE && pointer->place == 0;
    if (is_space_pointer && pointer->value == 0)
        return FAULT(MI_POINTER_DOES_NOT_EXIST);
    if (pointer->kind == MI_POINTER_PROGRAM || pointer->kind == MI_POINTER_INSTRUCTION)
        return FAULT(MI_POINTER_TYPE_INVALID);
    *found = is_space_pointer ? owner_of_storage(pointer->value) : NULL;
    return *found ? NO_FAULT : FAULT(MI_INVOCATION_INVALID);
}
