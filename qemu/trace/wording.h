/* Each event in words, the same in every view. */
#ifndef QEMU_TRACE_WORDING_H
#define QEMU_TRACE_WORDING_H

#include "trace/places.h"

/* Printable UTF-8. It has room for any wording, so no character is ever cut in two. */
struct phrase {
    size_t length;
    char text[3 * PLACE_TEXT_MAX];
};

/* What a view makes stand out, and how. */
enum tone {
    TONE_PLAIN,
    TONE_TROUBLE,  /* an exception is raised, or work is lost to one */
    TONE_DECLINED, /* the search goes on */
    TONE_HANDLED,
    TONE_MACHINE, /* modes, interrupts and threads */
    TONES
};

struct wording {
    const char *verb; /* one word */
    enum tone tone;
    struct phrase detail;
    const struct place *place; /* null if it would only distract */
    const char *preposition;   /* that leads up to the place */
};

void wording_describe(const struct record *record, struct wording *wording);

/* These add to the end of a phrase. */
void phrase_add(struct phrase *phrase, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
void phrase_add_program(struct phrase *phrase, const struct place *place);
void phrase_add_site(struct phrase *phrase, const struct place *place);
void phrase_add_exception(struct phrase *phrase, unsigned id);
void phrase_add_handler(struct phrase *phrase, const struct record *handler);
void phrase_add_duration(struct phrase *phrase, uint64_t nanoseconds);

/* Empties a phrase and returns it. */
struct phrase *phrase_clear(struct phrase *phrase);

#endif
