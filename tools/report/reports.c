/* Checks the records that the kernel sends, and holds each report until its process ends. */
#include "report/reports.h"

#include "qemu/host/text.h"
#include "report/explain.h"

#include <stdlib.h>
#include <string.h>

/* Past the first of these, records lose their stacks. Past the second, they are only counted. */
#define HELD_BYTES_WITH_STACKS (64L << 20)
#define HELD_BYTES_MAX (128L << 20)

static struct report *oldest, *newest; /* `newest` is null once that one has been printed */
static struct report **list_end = &oldest;
static size_t held_bytes;
static unsigned causes_seen;

static bool is_well_formed(const struct report_entry *entry)
{
    switch (entry->kind) {
    case REPORT_HEADING:
        return entry->heading.cause <= CAUSE_PANIC;
    case REPORT_EXCEPTION:
        return entry->exception.compare_length <= MI_COMPARE_MAX;
    case REPORT_STEP:
        return entry->step.compare_length <= MI_COMPARE_MAX && entry->step.id_count <= MI_IDS_MAX;
    default:
        return true;
    }
}

static struct report_entry *copy_record(int64_t kind, const uint8_t *bytes, size_t size)
{
    static const size_t sizes[] = {[REPORT_HEADING] = sizeof(struct report_heading),
                                   [REPORT_EXCEPTION] = sizeof(struct report_exception),
                                   [REPORT_STEP] = sizeof(struct report_step),
                                   [REPORT_THREAD] = sizeof(struct report_thread),
                                   [REPORT_INVOCATION] = sizeof(struct report_invocation)};
    if ((uint64_t)kind >= COUNT_OF(sizes) || size < sizes[kind] ||
        size > sizes[kind] + (kind == REPORT_INVOCATION ? REPORT_STACK_MAX : 0))
        return NULL;
    size_t stack_size = held_bytes < HELD_BYTES_WITH_STACKS ? size - sizes[kind] : 0;
    struct report_entry *entry = allocated(calloc(1, sizeof *entry + stack_size));
    entry->kind = kind;
    entry->stack_size = stack_size;
    memcpy((char *)entry + offsetof(struct report_entry, heading), bytes, sizes[kind]);
    memcpy(entry->stack, bytes + sizes[kind], stack_size);
    return entry;
}

static void begin_report(uint32_t process, struct report_entry *heading)
{
    newest = allocated(malloc(sizeof *newest));
    *newest = (struct report){.process = process, .first = heading, .last = heading};
    *list_end = newest;
    list_end = &newest->next;
    causes_seen |= 1U << heading->heading.cause;
}

bool reports_add(uint32_t process, int64_t kind, const void *bytes, size_t size)
{
    struct report_entry *entry = copy_record(kind, bytes, size);
    bool is_valid = entry && is_well_formed(entry) && (newest || kind == REPORT_HEADING);
    if (!is_valid || held_bytes > HELD_BYTES_MAX) {
        if (is_valid && newest)
            newest->entries_lost++;
        free(entry);
        return is_valid;
    }
    held_bytes += sizeof *entry + entry->stack_size;
    if (kind == REPORT_HEADING)
        begin_report(process, entry);
    else
        newest->last = newest->last->next = entry;
    return true;
}

static void forget(struct report *report)
{
    for (struct report_entry *entry = report->first, *next; entry; entry = next) {
        next = entry->next;
        held_bytes -= sizeof *entry + entry->stack_size;
        free(entry);
    }
    if (newest == report)
        newest = NULL;
    free(report);
}

static void print_matching(const uint32_t *process, FILE *stream)
{
    for (list_end = &oldest; *list_end;) {
        struct report *report = *list_end;
        if (process && report->process != *process) {
            list_end = &report->next;
            continue;
        }
        *list_end = report->next;
        explain_report(report, stream);
        forget(report);
    }
}

void reports_print(uint32_t process, FILE *stream)
{
    print_matching(&process, stream);
}

void reports_print_all(FILE *stream)
{
    print_matching(NULL, stream);
}

bool reports_have_seen(enum report_cause cause)
{
    return causes_seen & 1U << cause;
}
