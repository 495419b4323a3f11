/* What the SVG view shows: a row for each event in a window, and a bar for each invocation. */
#ifndef TOOLS_TRACE_PICTURE_H
#define TOOLS_TRACE_PICTURE_H

#include "trace/timeline.h"
#include "trace/views.h"
#include "trace/wording.h"

struct picture_row {
    struct trace_event event;
    uint64_t nanoseconds; /* since the trace's first event */
    uint64_t lost;        /* just before it */
    const char *verb;
    enum tone tone;
    char *detail;
    char *line; /* FILE:LINE, without folders; may be empty */
};

/* One depth of one thread. */
struct picture_column {
    uint32_t thread;
    uint64_t depth;
};

struct picture_bar {
    struct picture_bar *next; /* an internal handler's comes after its invocation's */
    struct picture_column column;
    char *name;
    uint8_t mode;
    bool is_internal, is_handler;
    int64_t first_row, last_row; /* either may lie outside the window */
};

struct picture {
    uint64_t first, total; /* the first row is event `first` of the `total` that were selected */
    uint64_t lost;         /* in the whole trace */
    size_t row_count, column_count;
    struct picture_row *rows;
    struct picture_column *columns; /* in order */
    struct picture_bar *bars;
};

/* Reads the trace twice: to choose the window, and to fill it. */
struct picture picture_compose(struct reader *reader, const struct view_request *request);

/* The depth that an event reaches out to, such as the one searched or called; else its own. */
uint64_t picture_target(const struct trace_event *event);

/* The number of a row's own column, its target's, or a bar's. */
size_t picture_find_column(const struct picture *picture, struct picture_column column);

void picture_free(struct picture *picture);

#endif
