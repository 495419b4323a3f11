/* The SVG view's vocabulary: its style sheet, text, arrows and marks. */
#ifndef TOOLS_TRACE_SHAPES_H
#define TOOLS_TRACE_SHAPES_H

#include <stdio.h>

/* In pixels. */
enum {
    MARGIN = 16,
    MARK_RADIUS = 9,
    CHARACTER_WIDTH = 7, /* on average, in a sentence */
};

struct point {
    int x, y;
};

enum arrow {
    ARROW_CALL,
    ARROW_RETURN,
    ARROW_SEARCH,
    ARROW_DELIVERY,
    ARROW_GO_ON,
};

enum mark {
    MARK_RAISED,
    MARK_DECLINED,
    MARK_MATCHED,
    MARK_CANCELLED,
    MARK_OTHER,
};

/* Opens the document, on a white ground. */
void shape_begin(FILE *stream, int width, int height);

/* Writes printable UTF-8 as XML text: at most `most` characters, with an ellipsis if cut. */
void shape_escape(FILE *stream, const char *text, size_t most);

/* `at` is on the text's midline. The class says which end it is, and how the text looks. */
void shape_text(FILE *stream, struct point at, const char *class, const char *text);

void shape_box(FILE *stream, struct point corner, struct point size, const char *class);

/* It runs down, and then across, with its head at `to`. */
void shape_arrow(FILE *stream, struct point from, struct point to, enum arrow arrow);

/* The two marks for a description hold its number, unless that is 0. */
void shape_mark(FILE *stream, struct point at, enum mark mark, unsigned number);

#endif
