/*
 * What a C program asks the kernel, where MI's own language needs no instruction: its arguments,
 * invocation pointers, invocation counts, and what the log says of an exception.
 */
#include "mi/operands.h"

#define ARGUMENT_LIST_OPERAND 1

struct arguments {
    uint64_t count;
    const uintptr_t *in_kernel; /* if null, they are in the caller's list */
    uintptr_t list;
};

/* Where they are depends on how the invocation was started. */
static struct fault find_arguments(const struct mi_invocation *invocation, struct arguments *found)
{
    static const uintptr_t null;
    *found = (struct arguments){0};
    if (invocation->mechanism == MI_BY_CALLX) {
        found->list = arch_operand(&invocation[-1].context, ARGUMENT_LIST_OPERAND);
        return found->list ? operand_read(&found->count, found->list, sizeof found->count)
                           : NO_FAULT;
    }
    if (mi_is_external_handler(invocation))
        *found = (struct arguments){
            1, invocation->exception->match ? &invocation->exception->match->user_data : &null, 0};
    else if (mi_is_ast(invocation))
        *found = (struct arguments){invocation->ast->argument_count, invocation->ast->arguments, 0};
    else if (invocation->call)
        *found =
            (struct arguments){invocation->call->argument_count, invocation->call->arguments, 0};
    return NO_FAULT;
}

DEFINE_TRAP(TRAP_ARGUMENT_COUNT, mi_argument_count, void)
{
    struct arguments arguments;
    TRY(find_arguments(mi_newest(), &arguments));
    return answer(arguments.count);
}

/* They count from 1, and one that was not passed is an exception (INV-2). */
HOT DEFINE_TRAP(TRAP_ARGUMENT, mi_argument, uintptr_t number)
{
    struct arguments arguments;
    uintptr_t value, index = number - 1;
    TRY(find_arguments(mi_newest(), &arguments));
    if (index >= smaller(arguments.count, MI_ARGUMENTS_MAX))
        return FAULT(MI_PARAMETER_REFERENCE);
    if (arguments.in_kernel)
        return answer(arguments.in_kernel[index]);
    TRY(operand_read(&value,
                     arguments.list + offsetof(struct mi_arguments, values) + index * sizeof value,
                     sizeof value));
    return answer(value);
}

static struct arch_answer pointer_in_words(const struct mi_invocation *invocation)
{
    mi_pointer pointer = mi_pointer_to(invocation);
    return (struct arch_answer){(long)pointer.value, (uint64_t)pointer.kind << 32 | pointer.place};
}

DEFINE_TRAP(TRAP_INVOCATION, mi_invocation_pointer, uintptr_t offset)
{
    struct mi_invocation *invocation;
    TRY(mi_resolve_pointer(&(mi_pointer){(uint64_t)(int32_t)offset, 0, MI_POINTER_RELATIVE},
                           &invocation));
    struct arch_answer words = pointer_in_words(invocation);
    return answer_pair((uint64_t)words.first, words.second);
}

/* For the issuer's own pointer, which every program in MI source asks for as it starts. */
HOT ARCH_KEEPS_REGISTERS struct arch_answer mi_invocation_shortcut(uintptr_t offset, uintptr_t b,
                                                                   uintptr_t c)
{
    (void)b;
    return offset ? (struct arch_answer){-1, c} : pointer_in_words(mi_newest());
}

/* How many invocations a program has now, on all threads (INV-2). */
DEFINE_TRAP(TRAP_INVOCATION_COUNT, mi_invocation_count, uintptr_t program)
{
    struct mi_activation *activation;
    struct fault fault = mi_program_operand(program, &activation);
    return activation ? answer(activation->invocation_count) : fault;
}

/*
 * Looks a key up in the log (SIG-18). An outer mode is not told where in an inner one it was
 * raised.
 */
DEFINE_TRAP(TRAP_FIND_MESSAGE, mi_find_message, uintptr_t receiver, uintptr_t key)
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
