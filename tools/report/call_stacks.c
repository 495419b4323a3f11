/* Prints a thread's invocations, each with the plain C calls within it. */
#include "report/call_stacks.h"

#include "mi_names.h"
#include "qemu/host/text.h"
#include "report/names.h"
#include "report/unwind.h"

#include <remi/psl.h>

#define INLINED_MAX 16
#define CALL_INDENT "         "

/* Of more calls than these two together, the middle is left out. */
#define NEWEST_CALLS_SHOWN 24
#define OLDEST_CALLS_SHOWN 8

static void print_call(FILE *stream, uint32_t image, uint64_t address)
{
    struct location locations[INLINED_MAX];
    size_t count = symbols_locate_inlined(image, address, locations, INLINED_MAX);
    for (size_t i = 0; i < count; i++) {
        if (mi_names_is_glue(locations[i]))
            continue;
        fputs(CALL_INDENT, stream);
        names_print_location(stream, image, &locations[i], address);
        fputc('\n', stream);
    }
}

static void print_calls(FILE *stream, uint32_t image, const struct calls *calls)
{
    for (size_t i = 0, shown = 0; i < calls->count; shown++) {
        size_t same = 1, left = calls->count - i;
        while (same < left && calls->addresses[i + same] == calls->addresses[i])
            same++;
        if (shown == NEWEST_CALLS_SHOWN && left > OLDEST_CALLS_SHOWN + 1) {
            fprintf(stream, CALL_INDENT "... %zu more calls\n", left - OLDEST_CALLS_SHOWN);
            i += left - OLDEST_CALLS_SHOWN;
            continue;
        }
        print_call(stream, image, calls->addresses[i]);
        if (same > 2)
            fprintf(stream, CALL_INDENT "... the same call %zu more times\n", same - 1);
        i += same > 2 ? same : 1;
    }
    if (calls->is_cut_short)
        fprintf(stream, CALL_INDENT "... older calls lie more than %d KiB up the stack\n",
                REPORT_STACK_MAX / 1024);
}

static void print_title(FILE *stream, uint32_t image, const struct report_invocation *invocation)
{
    fprintf(stream, "%5u  ", invocation->depth);
    if (invocation->program) {
        names_print_program(stream, image, invocation->program);
        fputc(' ', stream);
    }
    fprintf(stream, "(%s",
            invocation->is_internal_handler ? "in an internal handler"
                                            : names_label(FIELD_MECHANISM, invocation->mechanism));
    if (PSL_MODE(invocation->psl) != VAX_USER)
        fprintf(stream, ", %s mode", names_label(FIELD_MODE, PSL_MODE(invocation->psl)));
    if (PSL_IPL(invocation->psl))
        fprintf(stream, ", IPL %u", PSL_IPL(invocation->psl));
    fputs(invocation->psl & PSL_IS ? ", interrupt stack)\n" : ")\n", stream);
}

static void print_invocation(FILE *stream, uint32_t image, const struct report_entry *entry)
{
    static struct calls calls;
    unwind_invocation(image, entry, &calls);
    if (entry->invocation.depth == REPORT_KERNEL_DEPTH)
        fputs("\nThe kernel's own stack:\n", stream);
    else
        print_title(stream, image, &entry->invocation);
    print_calls(stream, image, &calls);
}

const struct report_entry *stacks_print(FILE *stream, uint32_t image,
                                        const struct report_entry *entry)
{
    unsigned newer = REPORT_KERNEL_DEPTH;
    for (; entry && entry->kind == REPORT_INVOCATION; entry = entry->next) {
        unsigned depth = entry->invocation.depth;
        /* Under a program, the base entry is always the same start-up code. */
        if (depth == 0 && newer == 1)
            continue;
        if (newer != REPORT_KERNEL_DEPTH && newer > depth + 1)
            fprintf(stream, "       ... %u more invocation%s\n", newer - depth - 1,
                    plural(newer - depth - 1));
        print_invocation(stream, image, entry);
        newer = depth;
    }
    return entry;
}
