/* RETEXCPD, and the other ways to learn of an exception: TESTEXCP and the message log. */
#include "base/trace.h"
#include "mi/exception.h"
#include "mi/instructions/instructions.h"
#include "mi/operands.h"
#include "mi/own_descriptions.h"

/* RET-1. Null if the invocation holds no exception in that way. */
static struct mi_exception *held_for(const struct mi_invocation *invocation,
                                     enum mi_retrieve_option option)
{
    if (option == MI_FOR_EXTERNAL)
        return mi_is_external_handler(invocation) ? invocation->exception : NULL;
    return option == MI_FOR_INTERNAL ? invocation->internal : invocation->branch_exception;
}

/* RET-5 to RET-7. An outer mode is not told where in an inner one a signal was issued. */
static struct mi_exception_trailer make_trailer(const struct mi_exception *exception)
{
    bool shows_pc = exception->mode >= vax_current_mode();
    struct mi_exception_trailer trailer = {
        .pc = shows_pc ? exception->pc : 0,
        .mode = exception->mode,
        .vector = exception->origin == ORIGIN_FAULT ? exception->fault.vector : 0};
    const struct mi_invocation *source =
        mi_live_invocation(exception->source_depth, exception->source_mark);
    if (source)
        trailer.source = mi_pointer_to(source);
    if (shows_pc && !mi_is_bound(exception->source_program))
        trailer.source_instruction =
            mi_instruction_address(exception->source_program, exception->pc);
    if (exception->target) {
        bool is_in_use = exception->target == mi_newest();
        trailer.target = mi_pointer_to(exception->target);
        trailer.target_instruction = mi_instruction_address(
            exception->target->activation,
            is_in_use ? exception->target_pc : arch_instruction(&exception->target->context));
    }
    return trailer;
}

static size_t padded_data_size(const struct mi_exception *exception)
{
    return round_up(mi_data_size(exception), sizeof(mi_pointer));
}

/* RET-8 */
static size_t bytes_available(const struct mi_exception *exception)
{
    return exception && exception->keeps_data
               ? MI_DATA_MIN + padded_data_size(exception) + MI_TRAILER_SIZE
               : 0;
}

/* RET-2 and RET-3. */
static struct fault materialize(const struct mi_receiver *receiver, struct mi_exception *exception)
{
    static const mi_pointer zeros;
    if (exception)
        mi_spell_out(exception);
    size_t available = bytes_available(exception);
    TRY(mi_begin_materializing(receiver, available));
    if (!available)
        return NO_FAULT;

    size_t size = mi_data_size(exception), padded = padded_data_size(exception);

    mi_materialize(receiver, MI_RECEIVER_MIN, exception->header.id, MI_DATA_MIN - MI_RECEIVER_MIN);
    mi_materialize(receiver, MI_DATA_MIN, mi_data(exception), size);
    mi_materialize(receiver, MI_DATA_MIN + size, &zeros, padded - size);
    struct mi_exception_trailer trailer = make_trailer(exception);
    mi_materialize(receiver, MI_DATA_MIN + padded, &trailer, MI_TRAILER_SIZE);
    return NO_FAULT;
}

struct fault mi_retexcpd(uintptr_t receiver_address, uintptr_t option)
{
    struct mi_receiver receiver;
    TRY(mi_open_receiver(&receiver, receiver_address));
    if ((uint32_t)option > MI_FOR_EXTERNAL)
        return FAULT(MI_SCALAR_INVALID);
    struct mi_exception *exception = held_for(mi_newest(), (uint32_t)option);
    if (!exception)
        return FAULT_FOR(MI_EXCEPTION_STATE_INVALID, MI_REASON_NOT_A_HANDLER);
    TRY(materialize(&receiver, exception));
    trace(mi_retexcpd, exception->id, mi_key(exception), (uint32_t)option,
          bytes_available(exception));
    return answer(0);
}

/* SIG-12 */
struct fault mi_testexcp(uintptr_t receiver_address, uintptr_t number)
{
    struct mi_invocation *issuer = mi_newest();
    struct mi_receiver receiver;
    size_t index;
    TRY(mi_open_receiver(&receiver, receiver_address));
    TRY(mi_description_operand(issuer, number, &index));
    if (mi_descriptions(issuer)[index].state != MI_STATE_DEFER)
        return FAULT(MI_DESCRIPTION_INVALID);

    struct mi_exception *exception = mi_descriptions(issuer)[index].deferred;
    TRY(materialize(&receiver, exception));
    if (exception) {
        issuer->own_descriptions[index].deferred = NULL;
        mi_free_exception(mi_thread(), exception);
    }
    return answer(exception != NULL);
}

/* Outside any handler it gives values that make the real instruction raise the right exception. */
struct fault mi_handler_state(void)
{
    const struct mi_invocation *issuer = mi_newest();
    const struct mi_exception *newest = NULL;
    struct mi_handler_state state = {.option = MI_FOR_EXTERNAL};
    if (!issuer->internal && mi_is_external_handler(issuer)) {
        state.retry_offset = (int32_t)(issuer->exception->enabler - issuer);
        state.resume_offset = -1;
    }
    for (unsigned option = MI_FOR_BRANCH_POINT; option <= MI_FOR_EXTERNAL; option++) {
        struct mi_exception *held = held_for(issuer, option);
        if (held && (!newest || held->serial > newest->serial)) {
            newest = held;
            mi_spell_out(held);
            state.option = option;
            state.data_size = held->keeps_data ? (uint32_t)mi_data_size(held) : 0;
        }
    }
    uint64_t words[2];
    __builtin_memcpy(words, &state, sizeof words);
    return answer_pair(words[0], words[1]);
}

/* SIG-18. An outer mode is not told where in an inner one an exception was raised. */
struct fault mi_find_message(uintptr_t receiver, uintptr_t key)
{
    struct mi_message message;
    TRY(mi_read_template_slowly(&message, receiver, sizeof message));
    TRY(operand_check_writable(receiver, sizeof message));
    const struct mi_log_entry *entry = &mi_process()->log[key % MI_LOG_SIZE];
    if ((uint32_t)key == 0 || entry->key != (uint32_t)key)
        return answer(0);

    message = (struct mi_message){
        .id = {(uint8_t)(entry->id >> 8), (uint8_t)entry->id},
        .status = MI_MESSAGE_LOGGED | MI_MESSAGE_RETAINED | MI_MESSAGE_ACTION_PENDING,
        .priority = MI_MESSAGE_PRIORITY,
        .class =
            entry->origin == ORIGIN_SIGEXCP ? MI_MESSAGE_FROM_SIGEXCP : MI_MESSAGE_FROM_MACHINE,
        .mode = entry->mode,
        .thread = entry->thread,
        .source = {entry->mark, entry->depth, MI_POINTER_INVOCATION},
        .source_instruction = {entry->mode >= vax_current_mode() ? entry->pc : 0, 0,
                               MI_POINTER_INSTRUCTION},
    };
    mi_store_key(message.key, entry->key);
    TRY(operand_write(receiver, &message, sizeof message));
    return answer(1);
}
