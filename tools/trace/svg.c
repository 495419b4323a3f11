/* `remi trace svg`: time runs down the page, and the invocation stack grows to the right. */
#include "qemu/host/text.h"
#include "trace/legend.h"
#include "trace/picture.h"
#include "trace/shapes.h"

#include <inttypes.h>
#include <remi/psl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

/* In pixels. */
enum {
    ROWS_TOP = 212,
    NAME_HEIGHT = 20,
    ROW_HEIGHT = 26,
    STACK_LEFT = 92,
    STACK_WIDTH_WANTED = 1200,
    COLUMN_WIDTH_LEAST = 36,
    COLUMN_WIDTH_MOST = 160,
    COLUMN_GAP = 14,
    INTERNAL_INSET = 4,
    LETTER_WIDTH = 8, /* in a name, which has no spaces */
    PAGE_WIDTH_LEAST = 860,
};

#define LETTERS_LEAST 4 /* fewer would not tell names apart, and the rows give them too */

struct canvas {
    FILE *stream;
    const struct picture *picture;
    int width, height;
    bool has_earlier_bars; /* which need room for their names above the first row */
    int *lefts;            /* of each column, and then of the text */
    /* Where the exception that is being searched for has got to. */
    bool is_searching;
    uint64_t key;
    struct point trail;
};

static int row_top(int64_t row)
{
    return ROWS_TOP + (int)row * ROW_HEIGHT;
}

static const int *left_of(const struct canvas *canvas, size_t row, uint64_t depth)
{
    struct picture_column column = {canvas->picture->rows[row].event.thread, depth};
    return &canvas->lefts[picture_find_column(canvas->picture, column)];
}

static struct point centre(const struct canvas *canvas, size_t row, uint64_t depth)
{
    const int *left = left_of(canvas, row, depth);
    return (struct point){(left[0] + left[1]) / 2, row_top((int64_t)row) + ROW_HEIGHT / 2};
}

/* From the middle of a row's column to the edge of the bar in it. */
static int half_bar(const struct canvas *canvas, size_t row, uint64_t depth)
{
    const int *left = left_of(canvas, row, depth);
    return (left[1] - left[0] - COLUMN_GAP) / 2;
}

/* Each column is as wide as its names, unless there are so many that the page would sprawl. */
static void place_columns(struct canvas *canvas)
{
    const struct picture *picture = canvas->picture;
    int widest = MIN(COLUMN_WIDTH_MOST, STACK_WIDTH_WANTED / MAX((int)picture->column_count, 1));
    int *widths = canvas->lefts + 1;
    for (const struct picture_bar *bar = picture->bars; bar; bar = bar->next) {
        int *width = &widths[picture_find_column(picture, bar->column)];
        *width = MAX(*width, ((int)strlen(bar->name) + 2) * LETTER_WIDTH + COLUMN_GAP);
        canvas->has_earlier_bars |= bar->first_row < 0;
    }
    canvas->lefts[0] = STACK_LEFT;
    for (size_t i = 0; i < picture->column_count; i++)
        canvas->lefts[i + 1] = canvas->lefts[i] + MAX(MIN(widths[i], widest), COLUMN_WIDTH_LEAST);
}

static void measure_page(struct canvas *canvas)
{
    const struct picture *picture = canvas->picture;
    size_t longest = 0;
    for (size_t i = 0; i < picture->row_count; i++) {
        const struct picture_row *row = &picture->rows[i];
        longest = MAX(longest, strlen(row->verb) + strlen(row->detail) + strlen(row->line));
    }
    int text_width = (int)longest * CHARACTER_WIDTH + 2 * MARGIN;
    canvas->width = MAX(canvas->lefts[picture->column_count] + text_width, PAGE_WIDTH_LEAST);
    canvas->height = row_top((int64_t)picture->row_count) + MARGIN;
}

static void draw_title(const struct canvas *canvas)
{
    const struct picture *picture = canvas->picture;
    struct phrase title;
    phrase_add(phrase_clear(&title), "Remi trace: ");
    if (picture->row_count == picture->total)
        phrase_add(&title, "%" PRIu64 " event%s", picture->total, plural(picture->total));
    else if (picture->row_count == 0)
        phrase_add(&title, "--from is past the last of its %" PRIu64 " events", picture->total);
    else
        phrase_add(&title,
                   "only events %" PRIu64 " to %" PRIu64 " of %" PRIu64
                   " (move this window with --from and --count)",
                   picture->first, picture->first + picture->row_count - 1, picture->total);
    if (picture->lost)
        phrase_add(&title, "; %" PRIu64 " lost", picture->lost);
    shape_text(canvas->stream, (struct point){MARGIN, 24}, "title", title.text);
    shape_text(canvas->stream, (struct point){MARGIN, 48}, "faint",
               "Read downward, one event a row. Each bar is a running program (an invocation), "
               "and what it calls stands to its right.");
    shape_text(canvas->stream, (struct point){MARGIN, 64}, "faint",
               "An exception follows the red path through the programs' exception descriptions "
               "(their catch clauses) until one matches.");
}

static void draw_headings(const struct canvas *canvas)
{
    const struct picture *picture = canvas->picture;
    FILE *stream = canvas->stream;
    int bottom = ROWS_TOP - (canvas->has_earlier_bars ? NAME_HEIGHT : 0);
    struct phrase words;
    shape_text(stream, (struct point){STACK_LEFT - 10, bottom - 28}, "heading end", "time");
    shape_text(stream, (struct point){STACK_LEFT - 10, bottom - 11}, "faint end", "depth:");
    shape_text(stream, (struct point){canvas->lefts[picture->column_count] + MARGIN, bottom - 28},
               "heading", "what happened");
    for (size_t i = 0; i < picture->column_count; i++) {
        const struct picture_column *column = &picture->columns[i];
        const int *left = &canvas->lefts[i];
        phrase_add(phrase_clear(&words), column->depth ? "%" PRIu64 : "base", column->depth);
        shape_text(stream, (struct point){(left[0] + left[1]) / 2, bottom - 11}, "faint middle",
                   words.text);
        if (i > 0 && column[-1].thread == column->thread)
            continue;
        phrase_add(phrase_clear(&words), column->thread ? "thread %" PRIu32 : "idle",
                   column->thread);
        shape_text(stream, (struct point){*left + 5, bottom - 28}, "heading", words.text);
        shape_box(stream, (struct point){*left, bottom - 38},
                  (struct point){1, canvas->height - MARGIN - bottom + 38}, "rule");
    }
}

static void draw_words(const struct canvas *canvas, size_t number)
{
    static const char *const tones[TONES] = {"plain", "trouble", "declined", "handled", "machine"};
    const struct picture_row *row = &canvas->picture->rows[number];
    FILE *stream = canvas->stream;
    int top = row_top((int64_t)number), middle = top + ROW_HEIGHT / 2;
    struct phrase time;
    if (row->tone == TONE_TROUBLE || number % 2 == 0)
        shape_box(stream, (struct point){0, top}, (struct point){canvas->width, ROW_HEIGHT},
                  row->tone == TONE_TROUBLE ? "alarm" : "stripe");
    phrase_add_duration(phrase_clear(&time), row->nanoseconds);
    shape_text(stream, (struct point){STACK_LEFT - 10, middle}, "faint end", time.text);
    fprintf(stream, "<text x=\"%d\" y=\"%d\">",
            canvas->lefts[canvas->picture->column_count] + MARGIN, middle + 4);
    if (row->lost)
        fprintf(stream, "<tspan class=\"trouble\">(after a gap of %" PRIu64 ")</tspan> ",
                row->lost);
    fprintf(stream, "<tspan class=\"verb %s\">%s</tspan> ", tones[row->tone], row->verb);
    shape_escape(stream, row->detail, SIZE_MAX);
    fputs(" <tspan dx=\"6\" class=\"faint\">", stream);
    shape_escape(stream, row->line, SIZE_MAX);
    fputs("</tspan></text>\n", stream);
}

/* A bar that began above the window, or goes on below it, runs to the edge. */
static void draw_bar(const struct canvas *canvas, const struct picture_bar *bar)
{
    int64_t rows = (int64_t)canvas->picture->row_count;
    int inset = COLUMN_GAP / 2 + (bar->is_internal ? INTERNAL_INSET : 0);
    const int *edges = &canvas->lefts[picture_find_column(canvas->picture, bar->column)];
    int left = edges[0] + inset, width = edges[1] - inset - left;
    size_t letters = width / LETTER_WIDTH;
    struct phrase class;
    if (bar->last_row < MAX(bar->first_row, 0))
        return;
    int top = bar->first_row < 0 ? ROWS_TOP - NAME_HEIGHT : row_top(bar->first_row) + 3;
    int bottom = bar->last_row >= rows ? row_top(rows) : row_top(bar->last_row + 1) - 3;
    phrase_add(phrase_clear(&class), "%s%s", schema_label(FIELD_MODE, bar->mode),
               bar->is_handler ? " handler" : "");
    fputs("<g><title>", canvas->stream);
    shape_escape(canvas->stream, bar->name, SIZE_MAX);
    fputs("</title>", canvas->stream);
    shape_box(canvas->stream, (struct point){left, top}, (struct point){width, bottom - top},
              class.text);
    fprintf(canvas->stream, "<text x=\"%d\" y=\"%d\" class=\"middle\">", left + width / 2,
            top + 14);
    if (letters >= MIN(strlen(bar->name), LETTERS_LEAST))
        shape_escape(canvas->stream, bar->name, letters);
    fputs("</text></g>\n", canvas->stream);
}

/* `reach` pixels short of `to`, coming from `from`: across if it can, and otherwise down. */
static struct point short_of(struct point to, struct point from, int reach)
{
    if (from.x == to.x)
        return (struct point){to.x, to.y - MARK_RADIUS};
    return (struct point){to.x + (from.x < to.x ? -reach : reach), to.y};
}

static void begin_trail(struct canvas *canvas, uint64_t key, struct point at)
{
    shape_mark(canvas->stream, at, MARK_RAISED, 0);
    canvas->is_searching = true;
    canvas->key = key;
    canvas->trail = at;
}

static void follow_trail(struct canvas *canvas, uint64_t key, struct point to, int reach,
                         enum arrow arrow)
{
    struct point from = {canvas->trail.x, canvas->trail.y + MARK_RADIUS};
    if (canvas->is_searching && canvas->key == key)
        shape_arrow(canvas->stream, from, short_of(to, from, reach), arrow);
    canvas->is_searching = true;
    canvas->key = key;
    canvas->trail = to;
}

static void draw_action(struct canvas *canvas, size_t row)
{
    const struct trace_event *event = &canvas->picture->rows[row].event;
    struct point here = centre(canvas, row, event->depth);
    struct point target = centre(canvas, row, picture_target(event));
    int to_edge = half_bar(canvas, row, picture_target(event));
    FILE *stream = canvas->stream;
    switch (event->type) {
    case EVENT_mi_call:
        shape_arrow(stream, here, short_of(target, here, to_edge), ARROW_CALL);
        break;
    case EVENT_mi_return:
        here.x -= half_bar(canvas, row, event->depth);
        shape_arrow(stream, here, target, ARROW_RETURN);
        break;
    case EVENT_mi_cancel:
        shape_mark(stream, here, MARK_CANCELLED, 0);
        break;
    case EVENT_mi_signal:
        begin_trail(canvas, event->mi_signal.key, here);
        break;
    case EVENT_mi_resignal:
        begin_trail(canvas, event->mi_resignal.key, here);
        break;
    case EVENT_mi_search:
        follow_trail(canvas, event->mi_search.key, target, MARK_RADIUS, ARROW_SEARCH);
        shape_mark(stream, target,
                   event->mi_search.verdict == VERDICT_MATCHED ? MARK_MATCHED : MARK_DECLINED,
                   event->mi_search.description);
        break;
    case EVENT_mi_handler:
        follow_trail(canvas, event->mi_handler.key, target, to_edge, ARROW_DELIVERY);
        if (event->mi_handler.kind == HANDLER_BRANCH_POINT)
            shape_mark(stream, target, MARK_OTHER, 0);
        break;
    case EVENT_mi_outcome:
        follow_trail(canvas, event->mi_outcome.key, here, MARK_RADIUS / 2,
                     canvas->picture->rows[row].tone == TONE_HANDLED ? ARROW_GO_ON : ARROW_SEARCH);
        shape_mark(stream, here, MARK_OTHER, 0);
        break;
    case EVENT_mi_rtnexcp:
    case EVENT_mi_longjmp:
        if (target.x == here.x)
            target.y += ROW_HEIGHT - MARK_RADIUS / 2;
        shape_arrow(stream, here, target, ARROW_GO_ON);
        shape_mark(stream, here, MARK_OTHER, 0);
        break;
    default:
        shape_mark(stream, here, MARK_OTHER, 0);
    }
}

void view_svg(struct reader *reader, const struct view_request *request, FILE *stream)
{
    struct picture picture = picture_compose(reader, request);
    int *lefts = allocated(calloc(picture.column_count + 1, sizeof *lefts));
    struct canvas canvas = {.stream = stream, .picture = &picture, .lefts = lefts};
    place_columns(&canvas);
    measure_page(&canvas);
    shape_begin(stream, canvas.width, canvas.height);
    draw_title(&canvas);
    legend_draw(stream);
    for (size_t row = 0; row < picture.row_count; row++)
        draw_words(&canvas, row);
    if (picture.row_count > 0)
        draw_headings(&canvas);
    for (const struct picture_bar *bar = picture.bars; bar; bar = bar->next)
        draw_bar(&canvas, bar);
    for (size_t row = 0; row < picture.row_count; row++)
        draw_action(&canvas, row);
    fputs("</svg>\n", stream);
    free(lefts);
    picture_free(&picture);
}
