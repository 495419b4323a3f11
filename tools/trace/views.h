/* The views of a saved trace. Each reads as far as it can, in memory that does not grow. */
#ifndef TOOLS_TRACE_VIEWS_H
#define TOOLS_TRACE_VIEWS_H

#include "trace/reader.h"
#include "trace/trace_options.h"

#define VIEW_WINDOW_MAX 5000

struct view_request {
    struct trace_options options; /* its classes are never 0 */
    uint64_t first, count;        /* the picture's window, counting from 1; 0 leaves it open */
};

typedef void view_function(struct reader *reader, const struct view_request *request, FILE *stream);

view_function view_show, view_stats, view_perfetto, view_svg;

#endif
