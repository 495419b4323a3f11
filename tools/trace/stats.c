/* `remi trace stats`: how many exceptions there were and how long they took. */
#include "qemu/host/text.h"
#include "trace/phrase.h"
#include "trace/timeline.h"
#include "trace/views.h"

#include <inttypes.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#define ROWS_MAX 10000 /* any more are counted together */

struct row {
    char *label;
    uint64_t count, total, longest; /* times are in ticks */
    uint64_t ends[FLIGHT_END_COUNT];
};

struct table {
    void *tree;
    size_t count;
    struct row rows[ROWS_MAX + 1];
};

struct stats {
    const struct reader *reader;
    const struct trace_options *options;
    uint64_t event_count, lost, exception_count, first_time, last_time;
    struct table by_id, by_site, by_handler;
};

static int compare_labels(const void *a, const void *b)
{
    return strcmp(((const struct row *)a)->label, ((const struct row *)b)->label);
}

static int compare_counts(const void *a, const void *b)
{
    const struct row *first = a, *second = b;
    if (first->count != second->count)
        return first->count > second->count ? -1 : 1;
    return compare_labels(a, b);
}

static struct row *find_row(struct table *table, const char *label)
{
    struct row **found = tfind(&(struct row){.label = (char *)label}, &table->tree, compare_labels);
    if (found)
        return *found;
    if (table->count > ROWS_MAX)
        return &table->rows[ROWS_MAX];
    struct row *row = &table->rows[table->count];
    row->label = text_copy(table->count++ < ROWS_MAX ? label : "(all others)");
    allocated(tsearch(row, &table->tree, compare_labels));
    return row;
}

static struct row *count_in(struct table *table, const char *label, uint64_t ticks)
{
    struct row *row = find_row(table, label);
    row->count++;
    row->total += ticks;
    if (ticks > row->longest)
        row->longest = ticks;
    return row;
}

static void handler_left(void *view, const struct flight *flight, uint64_t time)
{
    struct stats *stats = view;
    if (trace_selects_id(stats->options, flight->id))
        count_in(&stats->by_handler, flight->handler, time - flight->handler_entered);
}

static void flight_ended(void *view, const struct flight *flight, enum flight_end end,
                         uint64_t time)
{
    struct stats *stats = view;
    struct phrase label;
    if (!trace_selects_id(stats->options, flight->id))
        return;
    stats->exception_count++;
    phrase_add_exception(phrase_clear(&label), flight->id);
    count_in(&stats->by_id, label.text, time - flight->raised)->ends[end]++;
    phrase_add(phrase_clear(&label), "%04X in %s", flight->id, flight->site);
    count_in(&stats->by_site, label.text, time - flight->raised)->ends[end]++;
}

static void print_duration(const struct stats *stats, FILE *stream, int width, uint64_t ticks)
{
    struct phrase duration;
    phrase_add_duration(phrase_clear(&duration), reader_nanoseconds(stats->reader, ticks));
    fprintf(stream, " %*s", width, duration.text);
}

static void print_row(const struct stats *stats, FILE *stream, const struct row *row)
{
    static const struct label ends[] = {FLIGHT_ENDS(SCHEMA_LABEL)};
    const char *separator = ": ";
    fprintf(stream, "%9" PRIu64, row->count);
    print_duration(stats, stream, 10, row->total);
    print_duration(stats, stream, 10, row->total / row->count);
    print_duration(stats, stream, 10, row->longest);
    fprintf(stream, "  %s", row->label);
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        if (row->ends[i] == 0)
            continue;
        fprintf(stream, "%s%" PRIu64 " %s", separator, row->ends[i], ends[i].text);
        separator = ", ";
    }
    fputc('\n', stream);
}

static void leave_alone(void *row)
{
    (void)row;
}

static void print_and_free(const struct stats *stats, FILE *stream, struct table *table,
                           const char *heading)
{
    tdestroy(table->tree, leave_alone);
    qsort(table->rows, table->count, sizeof table->rows[0], compare_counts);
    if (table->count > 0)
        fprintf(stream, "\n%9s %10s %10s %10s  %s\n", "count", "total", "mean", "longest", heading);
    for (size_t i = 0; i < table->count; i++) {
        print_row(stats, stream, &table->rows[i]);
        free(table->rows[i].label);
    }
}

static void print_summary(const struct stats *stats, FILE *stream)
{
    fprintf(stream, "%" PRIu64 " exception%s and %" PRIu64 " event%s in", stats->exception_count,
            plural(stats->exception_count), stats->event_count, plural(stats->event_count));
    print_duration(stats, stream, 0, stats->last_time - stats->first_time);
    fputc('\n', stream);
    if (stats->lost)
        fprintf(stream, "The trace has gaps: %" PRIu64 " event%s lost\n", stats->lost,
                plural(stats->lost));
    if (!(reader_settings(stats->reader)->recorded_classes & TRACE_EXCEPTIONS))
        fputs("The class 'exceptions' was not recorded\n", stream);
}

void view_stats(struct reader *reader, const struct view_request *request, FILE *stream)
{
    struct stats *stats = allocated(calloc(1, sizeof *stats));
    stats->reader = reader;
    stats->options = &request->options;
    struct timeline *timeline = timeline_open(&(struct timeline_observer){
        .view = stats, .handler_left = handler_left, .flight_ended = flight_ended});
    for (const struct record *record; (record = reader_next(reader));) {
        stats->lost += record->lost;
        if (!trace_selects_thread(stats->options, record->event.thread))
            continue;
        if (stats->event_count++ == 0)
            stats->first_time = record->event.time;
        stats->last_time = record->event.time;
        timeline_add(timeline, record);
    }
    timeline_close(timeline);
    stats->lost += reader_lost_at_end(reader);
    print_summary(stats, stream);
    print_and_free(stats, stream, &stats->by_id, "by ID");
    print_and_free(stats, stream, &stats->by_site, "by site");
    print_and_free(stats, stream, &stats->by_handler, "by handler");
    free(stats);
}
