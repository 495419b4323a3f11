/* An invocation's arguments. Where they are depends on how it was started. */
#include "core/access.h"
#include "mi/exception.h"
#include "mi/instructions/instructions.h"

enum {
    ARGUMENT_LIST_OPERAND = 1
};

struct arguments {
    uint64_t count;
    const uintptr_t *in_kernel; /* if null, they are in the caller's list */
    uintptr_t list;
};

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
    else if (invocation->arguments)
        *found = (struct arguments){invocation->arguments->count, invocation->arguments->values, 0};
    return NO_FAULT;
}

struct fault mi_argument_count(void)
{
    struct arguments arguments;
    TRY(find_arguments(mi_newest(), &arguments));
    return answer(arguments.count);
}

/* INV-2 */
struct fault mi_argument(uintptr_t number)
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
