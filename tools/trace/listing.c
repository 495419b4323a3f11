/* Prints an event as one line of text, indented by its depth and coloured on a terminal. */
#include "trace/listing.h"

#include "qemu/host/text.h"
#include "trace/schema.h"
#include "trace/wording.h"

#include <inttypes.h>
#include <remi/psl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define MODE_WIDTH 10
#define INDENT_DEPTH_MAX 20 /* deeper lines stay there, and give their depth in figures */

#define FAINT "\033[2m"
#define RESET "\033[0m"

static const char *const colours[TONES] = {
    [TONE_PLAIN] = RESET,          [TONE_TROUBLE] = "\033[0;1;31m", [TONE_DECLINED] = "\033[0;33m",
    [TONE_HANDLED] = "\033[0;32m", [TONE_MACHINE] = "\033[0;36m",
};

struct listing listing_on(FILE *stream)
{
    const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");
    bool is_refused = (refusal && *refusal) || (terminal && strcmp(terminal, "dumb") == 0);
    return (struct listing){stream, !is_refused && isatty(fileno(stream))};
}

static const char *colour(const struct listing *listing, const char *sequence)
{
    return listing->has_colour ? sequence : "";
}

/* The line that ends an invocation stands under the one that began it. */
static unsigned level_of(const struct trace_event *event)
{
    bool ends = event->type == EVENT_mi_return || event->type == EVENT_mi_cancel;
    return event->depth - (ends && event->depth > 0);
}

static void print_margin(const struct listing *listing, const struct trace_event *event)
{
    const char *mode = schema_label(FIELD_MODE, PSL_MODE(event->psl));
    unsigned level = level_of(event);
    struct phrase state;
    if (PSL_IPL(event->psl)) {
        phrase_add(phrase_clear(&state), "%s@%u", mode, PSL_IPL(event->psl));
        mode = state.text;
    }
    fprintf(listing->stream, "%st%-2" PRIu32 " %-*s ", colour(listing, FAINT), event->thread,
            MODE_WIDTH + 2 * (level < INDENT_DEPTH_MAX ? level : INDENT_DEPTH_MAX), mode);
    if (level > INDENT_DEPTH_MAX)
        fprintf(listing->stream, "[%u] ", level);
}

void listing_print(const struct listing *listing, const struct record *record)
{
    struct wording wording;
    struct phrase where;
    wording_describe(record, &wording);
    phrase_clear(&where);
    if (wording.place) {
        phrase_add(&where, "%s, %s ", colour(listing, RESET FAINT), wording.preposition);
        phrase_add_site(&where, wording.place);
    }
    print_margin(listing, &record->event);
    fprintf(listing->stream, "%s%s %s%s%s\n", colour(listing, colours[wording.tone]), wording.verb,
            wording.detail.text, where.text, colour(listing, RESET));
}

void listing_print_gap(const struct listing *listing, uint64_t lost)
{
    if (lost)
        fprintf(listing->stream, "%s--- gap: %" PRIu64 " event%s lost ---%s\n",
                colour(listing, colours[TONE_TROUBLE]), lost, plural(lost), colour(listing, RESET));
}
