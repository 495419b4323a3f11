/* `remi trace svg`: time runs down the page, and the invocation stack grows to the right. */
#include "picture.h"
#include "shapes.h"
#include "text.h"

#include <inttypes.h>
#include <remi/psl.h>
#include <string.h>
#include <sys/param.h>

/* In pixels. */
enum {
    MARGIN = 16,
    LEGEND_TOP = 88,
    ROWS_TOP = 196,
    ROW_HEIGHT = 26,
    STACK_LEFT = 92,
    STACK_WIDTH_WANTED = 720,
    COLUMN_WIDTH_LEAST = 36,
    COLUMN_WIDTH_MOST = 130,
    BASE_COLUMN_WIDTH = 36,
    COLUMN_GAP = 14,
    INTERNAL_INSET = 4,
    CHARACTER_WIDTH = 7,
    MARK_RADIUS = 9,
    PAGE_WIDTH_LEAST = 860,
};

struct canvas {
    FILE *stream;
    const struct picture *picture;
    int column_width, width, height;
    int *lefts; /* of each column, and then of the text */
    /* Where the exception that is being searched for has got to. */
    bool is_searching;
    uint64_t key;
    struct point trail;
};

static int row_top(int64_t row)
{
    return ROWS_TOP + (int)row * ROW_HEIGHT;
}

static struct point centre(const struct canvas *canvas, size_t row, uint64_t depth)
{
    struct picture_column column = {canvas->picture->rows[row].event.thread, depth};
    const int *left = &canvas->lefts[picture_find_column(canvas->picture, column)];
    return (struct point){(left[0] + left[1]) / 2, row_top((int64_t)row) + ROW_HEIGHT / 2};
}

static void measure(struct canvas *canvas)
{
    const struct picture *picture = canvas->picture;
    int name_length = 0, text_length = 0, *left = canvas->lefts;
    for (const struct picture_bar *bar = picture->bars; bar; bar = bar->next)
        name_length = MAX(name_length, (int)strlen(bar->name));
    int width = MIN((name_length + 2) * CHARACTER_WIDTH + COLUMN_GAP, COLUMN_WIDTH_MOST);
    width = MIN(width, STACK_WIDTH_WANTED / MAX((int)picture->column_count, 1));
    canvas->column_width = MAX(width, COLUMN_WIDTH_LEAST);
    *left = STACK_LEFT;
    for (size_t i = 0; i < picture->column_count; i++, left++)
        left[1] = left[0] + (picture->columns[i].depth ? canvas->column_width : BASE_COLUMN_WIDTH);
    for (const struct picture_row *row = picture->rows; row < picture->rows + picture->row_count;
         row++)
        text_length =
            MAX(text_length, (int)(strlen(row->verb) + strlen(row->detail) + strlen(row->line)));
    canvas->width = MAX(*left + text_length * CHARACTER_WIDTH + 2 * MARGIN, PAGE_WIDTH_LEAST);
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
               "until one of them matches.");
}

/* Writes the words beside a sample at `at`, and moves on to the place for the next sample. */
static void explain(FILE *stream, struct point *at, int sample_width, const char *words)
{
    shape_text(stream, (struct point){at->x + sample_width + 6, at->y}, "faint", words);
    at->x += sample_width + 6 * (int)strlen(words) + 24;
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

static void draw_legend(FILE *stream)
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
    explain_arrow(stream, &at, ARROW_GO_ON, "where the handler sends control");
}

static void draw_headings(const struct canvas *canvas)
{
    const struct picture *picture = canvas->picture;
    FILE *stream = canvas->stream;
    struct phrase words;
    shape_text(stream, (struct point){STACK_LEFT - 10, ROWS_TOP - 28}, "heading end", "time");
    shape_text(stream, (struct point){STACK_LEFT - 10, ROWS_TOP - 11}, "faint end", "depth:");
    shape_text(stream, (struct point){canvas->lefts[picture->column_count] + MARGIN, ROWS_TOP - 28},
               "heading", "what happened");
    for (size_t i = 0; i < picture->column_count; i++) {
        const struct picture_column *column = &picture->columns[i];
        const int *left = &canvas->lefts[i];
        phrase_add(phrase_clear(&words), column->depth ? "%" PRIu64 : "base", column->depth);
        shape_text(stream, (struct point){(left[0] + left[1]) / 2, ROWS_TOP - 11}, "faint middle",
                   words.text);
        if (i > 0 && column[-1].thread == column->thread)
            continue;
        phrase_add(phrase_clear(&words), column->thread ? "thread %" PRIu32 : "idle",
                   column->thread);
        shape_text(stream, (struct point){*left + 5, ROWS_TOP - 28}, "heading", words.text);
        shape_box(stream, (struct point){*left, ROWS_TOP - 38},
                  (struct point){1, canvas->height - MARGIN - ROWS_TOP + 38}, "rule");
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
    int left = canvas->lefts[picture_find_column(canvas->picture, bar->column)] + inset;
    int width = canvas->column_width - 2 * inset;
    struct phrase class;
    if (bar->last_row < MAX(bar->first_row, 0))
        return;
    int top = bar->first_row < 0 ? ROWS_TOP : row_top(bar->first_row) + 3;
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
    shape_escape(canvas->stream, bar->name, width / CHARACTER_WIDTH);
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
    int to_edge = (canvas->column_width - COLUMN_GAP) / 2;
    FILE *stream = canvas->stream;
    switch (event->type) {
    case EVENT_mi_call:
        shape_arrow(stream, here, short_of(target, here, to_edge), ARROW_CALL);
        break;
    case EVENT_mi_return:
        shape_arrow(stream, (struct point){here.x - to_edge, here.y}, target, ARROW_RETURN);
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
    int lefts[picture.column_count + 1];
    struct canvas canvas = {.stream = stream, .picture = &picture, .lefts = lefts};
    measure(&canvas);
    shape_begin(stream, canvas.width, canvas.height);
    draw_title(&canvas);
    draw_legend(stream);
    for (size_t row = 0; row < picture.row_count; row++)
        draw_words(&canvas, row);
    if (picture.row_count > 0)
        draw_headings(&canvas);
    for (const struct picture_bar *bar = picture.bars; bar; bar = bar->next)
        draw_bar(&canvas, bar);
    for (size_t row = 0; row < picture.row_count; row++)
        draw_action(&canvas, row);
    fputs("</svg>\n", stream);
    picture_free(&picture);
}
