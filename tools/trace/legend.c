/* Draws the key to the colours, arrows and marks of the SVG view. */
#include "trace/legend.h"

#include "trace/phrase.h"
#include "trace/schema.h"
#include "trace/shapes.h"

#include <remi/psl.h>
#include <string.h>

#define LEGEND_TOP 88

/* Writes the words beside a sample at `at`, and moves on to the place for the next sample. */
static void explain(FILE *stream, struct point *at, int sample_width, const char *words)
{
    shape_text(stream, (struct point){at->x + sample_width + 6, at->y}, "faint", words);
    at->x += sample_width + CHARACTER_WIDTH * (int)strlen(words) + MARGIN;
}

static void explain_mark(FILE *stream, struct point *at, enum mark mark, const char *words)
{
    shape_mark(stream, (struct point){at->x + MARK_RADIUS + 1, at->y}, mark,
               mark == MARK_DECLINED || mark == MARK_MATCHED);
    explain(stream, at, 2 * MARK_RADIUS + 2, words);
}

static void explain_arrow(FILE *stream, struct point *at, enum arrow arrow, const char *words)
{
    shape_arrow(stream, *at, (struct point){at->x + 28, at->y}, arrow);
    explain(stream, at, 28, words);
}

static void explain_bar(FILE *stream, struct point *at, const char *class, const char *words)
{
    shape_box(stream, (struct point){at->x, at->y - 7}, (struct point){20, 14}, class);
    explain(stream, at, 20, words);
}

void legend_draw(FILE *stream)
{
    struct point at = {MARGIN, LEGEND_TOP};
    struct phrase words;
    for (int mode = VAX_USER; mode >= VAX_KERNEL; mode--) {
        phrase_add(phrase_clear(&words), "%s mode", schema_label(FIELD_MODE, mode));
        explain_bar(stream, &at, schema_label(FIELD_MODE, mode), words.text);
    }
    explain_bar(stream, &at, "white handler", "exception handler");
    at = (struct point){MARGIN, LEGEND_TOP + 24};
    explain_mark(stream, &at, MARK_RAISED, "exception raised");
    explain_mark(stream, &at, MARK_DECLINED, "description 1 does not take it");
    explain_mark(stream, &at, MARK_MATCHED, "description 1 takes it");
    explain_mark(stream, &at, MARK_CANCELLED, "invocation cancelled");
    at = (struct point){MARGIN, LEGEND_TOP + 48};
    explain_arrow(stream, &at, ARROW_CALL, "call");
    explain_arrow(stream, &at, ARROW_RETURN, "return");
    explain_arrow(stream, &at, ARROW_SEARCH, "search");
    explain_arrow(stream, &at, ARROW_DELIVERY, "delivery to the handler");
    explain_arrow(stream, &at, ARROW_GO_ON, "where the program goes on");
}
