/* Picks the events that the SVG view draws, and gathers their rows and bars. */
#include "trace/picture.h"

#include "qemu/host/text.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_ROWS 150
#define LEAD_IN_ROWS 10 /* before the first exception, when the window has to move to reach it */
#define CONTEXT_SPANS 6 /* callers that are drawn though no event in the window touches them */

struct composer {
    struct picture picture;
    struct picture_bar **last_bar;
    size_t room;
    int64_t row; /* that the next selected event has, or would have; negative before the window */
    bool is_event_drawn;
    uint64_t start_time;
    struct timeline *timeline;
};

uint64_t picture_target(const struct trace_event *event)
{
    switch (event->type) {
    case EVENT_mi_call:
        return event->depth + 1;
    case EVENT_mi_return:
        return event->depth - (event->depth > 0);
    case EVENT_mi_search:
        return event->mi_search.invocation;
    case EVENT_mi_handler:
        return event->depth + (event->mi_handler.kind != HANDLER_INTERNAL &&
                               event->mi_handler.kind != HANDLER_BRANCH_POINT);
    case EVENT_mi_rtnexcp:
        return event->mi_rtnexcp.invocation;
    case EVENT_mi_longjmp:
        return event->mi_longjmp.invocation;
    default:
        return event->depth;
    }
}

static void choose_window(struct composer *composer, struct reader *reader,
                          const struct view_request *request)
{
    struct picture *picture = &composer->picture;
    uint64_t first_signal = 0, count = 0;
    for (const struct record *record; (record = reader_next(reader)); count++) {
        if (count == 0)
            composer->start_time = record->event.time;
        picture->lost += record->lost;
        if (!trace_selects(&request->options, &record->event))
            continue;
        picture->total++;
        if (first_signal == 0 && record->event.type == EVENT_mi_signal)
            first_signal = picture->total;
    }
    picture->lost += reader_lost_at_end(reader);
    composer->room = request->count ? request->count : DEFAULT_ROWS;
    picture->first = request->first ? request->first : 1;
    if (!request->first && picture->total > composer->room && first_signal > composer->room / 2) {
        uint64_t lead_in = composer->room / 2 < LEAD_IN_ROWS ? composer->room / 2 : LEAD_IN_ROWS;
        picture->first = first_signal - lead_in;
    }
    composer->row = 1 - (int64_t)picture->first;
}

static void span_opened(void *view, struct span *span, uint64_t time)
{
    (void)time;
    span->serial = ((struct composer *)view)->row;
}

static void span_closed(void *view, struct span *span, enum span_end end, uint64_t time)
{
    const struct composer *composer = view;
    struct picture_bar *bar = span->attachment;
    (void)time;
    if (!bar)
        return;
    bar->mode = span->mode;
    if (end != SPAN_OUTLIVES_TRACE)
        bar->last_row = composer->row - (end == SPAN_VANISHED || !composer->is_event_drawn);
}

static void add_bar(struct composer *composer, struct span *span)
{
    struct picture_bar *bar = allocated(malloc(sizeof *bar));
    *bar = (struct picture_bar){
        .column = {span->thread, span->depth},
        .name = text_copy(span->name),
        .is_internal = span->is_internal,
        .is_handler = span->is_handler,
        .first_row = (int64_t)span->serial,
        .last_row = INT64_MAX,
    };
    span->attachment = *composer->last_bar = bar;
    composer->last_bar = &bar->next;
}

static void add_bars(struct composer *composer, const struct trace_event *event)
{
    size_t count;
    struct span *spans = timeline_spans(composer->timeline, event->thread, &count);
    uint64_t target = picture_target(event);
    for (size_t i = 0; i < count; i++) {
        bool is_near = spans[i].depth + CONTEXT_SPANS > event->depth;
        if (!spans[i].attachment && (is_near || spans[i].depth == target))
            add_bar(composer, &spans[i]);
    }
}

static void add_row(struct composer *composer, const struct reader *reader,
                    const struct record *record, uint64_t lost)
{
    struct wording wording;
    wording_describe(record, &wording);
    const struct place *place = wording.place;
    const char *slash = place ? strrchr(place->file, '/') : NULL;
    composer->picture.rows[composer->picture.row_count++] = (struct picture_row){
        .event = record->event,
        .nanoseconds = reader_nanoseconds(reader, record->event.time - composer->start_time),
        .lost = lost,
        .verb = wording.verb,
        .tone = wording.tone,
        .detail = text_copy(wording.detail.text),
        .line = place && *place->file
                    ? text_format("%s:%" PRIu32, slash ? slash + 1 : place->file, place->line)
                    : text_copy(""),
    };
}

/* It reads on past the window, so that the caller learns of any damage there too. */
static void fill_window(struct composer *composer, struct reader *reader,
                        const struct trace_options *options)
{
    uint64_t lost = 0;
    for (const struct record *record; (record = reader_next(reader));) {
        bool is_selected = trace_selects(options, &record->event);
        if (composer->row >= (int64_t)composer->room)
            continue;
        composer->is_event_drawn = is_selected && composer->row >= 0;
        lost = composer->row >= 0 ? lost + record->lost : 0;
        if (composer->is_event_drawn)
            add_bars(composer, &record->event);
        timeline_add(composer->timeline, record);
        if (composer->is_event_drawn) {
            add_bars(composer, &record->event);
            add_row(composer, reader, record, lost);
            lost = 0;
        }
        composer->row += is_selected;
    }
}

static int compare_columns(const void *a, const void *b)
{
    const struct picture_column *first = a, *second = b;
    if (first->thread != second->thread)
        return first->thread < second->thread ? -1 : 1;
    return (first->depth > second->depth) - (first->depth < second->depth);
}

static void list_columns(struct picture *picture)
{
    size_t count = 0, room = 2 * picture->row_count + 1;
    for (const struct picture_bar *bar = picture->bars; bar; bar = bar->next)
        room++;
    struct picture_column *columns = allocated(calloc(room, sizeof *columns));
    for (const struct picture_bar *bar = picture->bars; bar; bar = bar->next)
        columns[count++] = bar->column;
    for (size_t i = 0; i < picture->row_count; i++) {
        const struct trace_event *event = &picture->rows[i].event;
        columns[count++] = (struct picture_column){event->thread, event->depth};
        columns[count++] = (struct picture_column){event->thread, picture_target(event)};
    }
    qsort(columns, count, sizeof *columns, compare_columns);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || compare_columns(&columns[i], &columns[picture->column_count - 1]) != 0)
            columns[picture->column_count++] = columns[i];
    }
    picture->columns = columns;
}

size_t picture_find_column(const struct picture *picture, struct picture_column column)
{
    const struct picture_column *found =
        bsearch(&column, picture->columns, picture->column_count, sizeof column, compare_columns);
    return found - picture->columns;
}

struct picture picture_compose(struct reader *reader, const struct view_request *request)
{
    struct composer composer = {.last_bar = &composer.picture.bars};
    choose_window(&composer, reader, request);
    reader_rewind(reader);
    composer.picture.rows = allocated(calloc(composer.room, sizeof(struct picture_row)));
    composer.timeline = timeline_open(&(struct timeline_observer){
        .view = &composer, .span_opened = span_opened, .span_closed = span_closed});
    fill_window(&composer, reader, &request->options);
    timeline_close(composer.timeline);
    list_columns(&composer.picture);
    return composer.picture;
}

void picture_free(struct picture *picture)
{
    for (size_t i = 0; i < picture->row_count; i++) {
        free(picture->rows[i].detail);
        free(picture->rows[i].line);
    }
    for (struct picture_bar *bar = picture->bars, *next; bar; bar = next) {
        next = bar->next;
        free(bar->name);
        free(bar);
    }
    free(picture->rows);
    free(picture->columns);
}
