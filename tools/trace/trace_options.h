/* What the user asked of tracing, for `remi run` and for the views alike. */
#ifndef TOOLS_TRACE_TRACE_OPTIONS_H
#define TOOLS_TRACE_TRACE_OPTIONS_H

#include <remi/events.h>
#include <stdbool.h>

#define TRACE_FILTERS_MAX 32
#define TRACE_DEFAULT_CLASSES (TRACE_CALLS | TRACE_EXCEPTIONS | TRACE_MODES | TRACE_ASTS)

/* All zeros means no tracing. */
struct trace_options {
    bool is_live;          /* --trace, which a filter implies */
    uint32_t classes;      /* those that --trace=CLASSES named, or 0 */
    const char *directory; /* --trace-dir */
    uint32_t id_count, thread_count;
    uint16_t ids[TRACE_FILTERS_MAX];     /* --trace-id */
    uint32_t threads[TRACE_FILTERS_MAX]; /* --trace-thread */
    bool keeps_last_events;              /* for a panic; every class is then traced */
};

/*
 * Each takes one option's value, a comma-separated list, and adds it to `options`. On a bad value
 * it prints a line on standard error and returns false. A bare --trace has null for `classes`.
 */
bool trace_parse_classes(struct trace_options *options, const char *classes);
bool trace_parse_ids(struct trace_options *options, const char *ids);
bool trace_parse_threads(struct trace_options *options, const char *threads);

/* Whether a filter lets this exception ID, or this thread, through. */
bool trace_selects_id(const struct trace_options *options, unsigned id);
bool trace_selects_thread(const struct trace_options *options, uint32_t thread);

/* Whether a view shows this valid event. An ID filter hides every event that has no ID. */
bool trace_selects(const struct trace_options *options, const struct trace_event *event);

#endif
