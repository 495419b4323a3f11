/* Changing where exceptions go: MODEXCPD, and the process's two settings. */
#include "mi/exception.h"
#include "mi/instructions/instructions.h"
#include "mi/operands.h"
#include "mi/own_descriptions.h"

#define FLAGS_SIZE 10
#define COMPARE_HEADER_SIZE offsetof(struct mi_description_compare, compare)

static struct fault read_flags(uintptr_t template, struct description *description)
{
    struct mi_description_flags request;
    TRY(mi_read_template_slowly(&request, template, FLAGS_SIZE));
    uint8_t state = request.flags[0] & MI_STATE_MASK;
    bool has_reserved_bits =
        (request.flags[0] & ~(MI_STATE_MASK | MI_STATE_NO_DATA)) || request.flags[1];
    bool lacks_handler = state == MI_STATE_HANDLE && description->handler_kind == MI_HANDLER_NONE;
    if (request.size < FLAGS_SIZE || has_reserved_bits || !mi_is_state(state) || lacks_handler)
        return FAULT(MI_TEMPLATE_INVALID);
    description->state = state;
    description->keeps_data = !(request.flags[0] & MI_STATE_NO_DATA);
    return NO_FAULT;
}

static struct fault read_compare_value(uintptr_t template, struct description *description)
{
    struct mi_description_compare request;
    TRY(mi_read_template_slowly(&request, template, COMPARE_HEADER_SIZE));
    uint16_t length = (uint16_t)request.compare_length;
    if (length > MI_COMPARE_MAX || request.size < (int32_t)(COMPARE_HEADER_SIZE + length))
        return FAULT(MI_TEMPLATE_INVALID);
    description->compare_length = (uint8_t)length;
    memset(description->compare, 0, sizeof description->compare);
    return operand_read(description->compare, template + COMPARE_HEADER_SIZE, length);
}

struct fault mi_modexcpd(uintptr_t number, uintptr_t template, uintptr_t option)
{
    struct mi_invocation *issuer = mi_newest();
    size_t index;
    TRY(mi_description_operand(issuer, number, &index));
    struct description changed = mi_descriptions(issuer)[index];
    if ((uint32_t)option == MI_DESCRIPTION_FLAGS)
        TRY(read_flags(template, &changed));
    else if ((uint32_t)option == MI_DESCRIPTION_COMPARE)
        TRY(read_compare_value(template, &changed));
    else
        return FAULT(MI_SCALAR_INVALID);
    if (!mi_own_descriptions(issuer))
        return OUT_OF_MEMORY;

    if (changed.deferred) /* SIG-12 */
        mi_free_exception(mi_thread(), changed.deferred);
    changed.deferred = NULL;
    issuer->own_descriptions[index] = changed;
    return answer(0);
}

/* SIG-17. The PDEH runs in the mode that set it, and no outer mode may replace it. */
struct fault mi_set_pdeh(uintptr_t program)
{
    struct mi_handler *pdeh = &mi_process()->pdeh, before = *pdeh;
    struct mi_activation *activation = NULL;
    if (program)
        TRY(mi_program_operand(program, &activation));
    if (before.activation && before.mode < vax_current_mode())
        return FAULT(MI_GROUP_ACCESS);
    *pdeh = (struct mi_handler){activation, (uint8_t)vax_current_mode()};
    return answer(before.activation ? before.activation->entry : 0);
}

/* SIG-7 */
struct fault mi_set_machine_compare(uintptr_t choice)
{
    static const uint8_t values[][4] = {
        [MI_MACHINE_COMPARE_ZEROS] = {0}, [MI_MACHINE_COMPARE_MCH] = "MCH"};
    if ((uint32_t)choice >= COUNT_OF(values))
        return FAULT(MI_SCALAR_INVALID);
    memcpy(&mi_process()->machine_compare, values[(uint32_t)choice], sizeof values[0]);
    return answer(0);
}
