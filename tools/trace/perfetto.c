/* `remi trace perfetto`: the Chrome trace event format, which Perfetto opens. */
#include "qemu/host/text.h"
#include "trace/timeline.h"
#include "trace/views.h"
#include "trace/wording.h"

#include <inttypes.h>
#include <remi/psl.h>
#include <string.h>

#define TRACKS 1024

/*
 * At equal times Perfetto takes every end first, so a slice of no length would never close. An end
 * is therefore put at least 1 ns after whatever has begun, and the next slice no earlier than that.
 */
struct track {
    uint64_t earliest_end, last_end; /* nanoseconds */
};

struct perfetto {
    FILE *stream;
    const struct reader *reader;
    const struct trace_options *options;
    uint64_t arrow_count;
    struct track tracks[TRACKS]; /* by thread; two that share one only move each other's ends */
};

/* All text here is printable UTF-8, so only these two characters need escaping. */
static void put_member(FILE *stream, const char *lead, const char *text)
{
    fputs(lead, stream);
    fputc('"', stream);
    for (size_t length; *text; text += length) {
        if (*text == '"' || *text == '\\')
            fputc('\\', stream);
        length = 1 + strcspn(text + 1, "\"\\");
        fwrite(text, 1, length, stream);
    }
    fputc('"', stream);
}

static uint64_t later(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

/* In nanoseconds. The head of an arrow, phase 'f', moves with the slice that it points to. */
static uint64_t time_of(struct perfetto *perfetto, char phase, uint32_t thread, uint64_t ticks)
{
    struct track *track = &perfetto->tracks[thread % TRACKS];
    uint64_t time = reader_nanoseconds(perfetto->reader, ticks);
    if (phase == 'E')
        return track->last_end = track->earliest_end = later(time, track->earliest_end);
    if (phase == 'B' || phase == 'f')
        time = later(time, track->last_end);
    track->earliest_end = later(time + 1, track->earliest_end);
    return time;
}

/* Leaves the object open. The format's times are in microseconds. */
static void begin_event(struct perfetto *perfetto, char phase, const char *name, uint32_t thread,
                        uint64_t ticks)
{
    uint64_t time = time_of(perfetto, phase, thread, ticks);
    fprintf(perfetto->stream,
            ",\n{\"ph\":\"%c\",\"pid\":1,\"tid\":%" PRIu32 ",\"ts\":%" PRIu64 ".%03u", phase,
            thread, time / 1000, (unsigned)(time % 1000));
    put_member(perfetto->stream, ",\"name\":", name);
}

static void span_opened(void *view, struct span *span, uint64_t time)
{
    struct perfetto *perfetto = view;
    begin_event(perfetto, 'B', span->name, span->thread, time);
    fprintf(perfetto->stream, ",\"cat\":\"%s\",\"args\":{\"depth\":%u,\"entered by\":\"%s\"}}",
            span->is_handler ? "handler" : "invocation", span->depth,
            span->kind ? span->kind : "not recorded");
}

static void span_closed(void *view, struct span *span, enum span_end end, uint64_t time)
{
    static const char *const ends[] = {[SPAN_RETURNED] = "returned",
                                       [SPAN_CANCELLED] = "cancelled",
                                       [SPAN_VANISHED] = "not recorded",
                                       [SPAN_OUTLIVES_TRACE] = "still running"};
    struct perfetto *perfetto = view;
    begin_event(perfetto, 'E', span->name, span->thread, time);
    fprintf(perfetto->stream, ",\"cat\":\"%s\",\"args\":{\"mode\":\"%s\",\"end\":\"%s\"}}",
            span->is_handler ? "handler" : "invocation", schema_label(FIELD_MODE, span->mode),
            ends[end]);
}

/* An arrow can only join slices, so its ends are slices of no length, and not instants. */
static void put_mark(struct perfetto *perfetto, const struct record *record, bool is_slice)
{
    const struct trace_event *event = &record->event;
    struct wording wording;
    struct phrase name;
    wording_describe(record, &wording);
    phrase_add(phrase_clear(&name), "%s %s", wording.verb, wording.detail.text);
    begin_event(perfetto, is_slice ? 'X' : 'i', name.text, event->thread, event->time);
    fprintf(perfetto->stream, ",%s,\"cat\":\"%s\",\"args\":{\"mode\":\"%s\",\"IPL\":%u",
            is_slice ? "\"dur\":0" : "\"s\":\"t\"", schema_event(event->type)->name,
            schema_label(FIELD_MODE, PSL_MODE(event->psl)), PSL_IPL(event->psl));
    phrase_add_site(phrase_clear(&name), record->at);
    put_member(perfetto->stream, ",\"in\":", name.text);
    fputs("}}", perfetto->stream);
}

/* The tail is written only now that the arrow is known to have a head. Viewers sort by time. */
static void handler_entered(void *view, const struct flight *flight, const struct record *record)
{
    struct perfetto *perfetto = view;
    struct phrase name;
    if (!trace_selects(perfetto->options, &record->event))
        return;
    if (record->event.mi_handler.kind == HANDLER_BRANCH_POINT)
        put_mark(perfetto, record, true);
    phrase_add_exception(phrase_clear(&name), flight->id);
    perfetto->arrow_count++;
    begin_event(perfetto, 's', name.text, flight->thread, flight->last_signalled);
    fprintf(perfetto->stream, ",\"cat\":\"delivery\",\"id\":%" PRIu64 "}", perfetto->arrow_count);
    begin_event(perfetto, 'f', name.text, flight->thread, flight->handler_entered);
    fprintf(perfetto->stream, ",\"cat\":\"delivery\",\"id\":%" PRIu64 ",\"bp\":\"e\"}",
            perfetto->arrow_count);
}

static void put_gap(struct perfetto *perfetto, uint64_t lost, uint64_t time)
{
    if (lost == 0)
        return;
    begin_event(perfetto, 'i', "gap", 0, time);
    fprintf(perfetto->stream, ",\"s\":\"g\",\"args\":{\"events lost\":%" PRIu64 "}}", lost);
}

static void put_event(struct perfetto *perfetto, const struct record *record)
{
    const struct trace_event *event = &record->event;
    switch (event->type) {
    case EVENT_mi_call:
    case EVENT_mi_return:
    case EVENT_mi_cancel:
    case EVENT_mi_handler:
        break; /* the slices say it */
    default:
        if (trace_selects(perfetto->options, event))
            put_mark(perfetto, record,
                     event->type == EVENT_mi_signal || event->type == EVENT_mi_resignal);
    }
}

void view_perfetto(struct reader *reader, const struct view_request *request, FILE *stream)
{
    struct perfetto perfetto = {.stream = stream, .reader = reader, .options = &request->options};
    struct timeline *timeline = timeline_open(&(struct timeline_observer){
        .view = &perfetto,
        .span_opened = span_opened,
        .span_closed = span_closed,
        .handler_entered = handler_entered,
    });
    uint64_t time = 0;
    fputs("{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n"
          "{\"ph\":\"M\",\"pid\":1,\"name\":\"process_name\",\"args\":{\"name\":\"Remi\"}}",
          stream);
    for (const struct record *record; !ferror(stream) && (record = reader_next(reader));) {
        time = record->event.time;
        put_gap(&perfetto, record->lost, time);
        if (trace_selects_thread(&request->options, record->event.thread)) {
            timeline_add(timeline, record);
            put_event(&perfetto, record);
        }
    }
    put_gap(&perfetto, reader_lost_at_end(reader), time);
    timeline_close(timeline);
    fputs("\n]}\n", stream);
}
