/* Trace points: trace(mi_call, .program = entry, .mechanism = MI_BY_CALLX). */
#ifndef BASE_TRACE_H
#define BASE_TRACE_H

#include "base/host.h"

/* The classes that are switched on. Always 0 without a host. */
extern uint32_t trace_classes;

#define TRACE_CLASS_ENUMERATOR(name, number, class, fields) CLASS_OF_##name = (class),
enum {
    TRACE_EVENTS(TRACE_CLASS_ENUMERATOR, TRACE_NO_FIELD)
};

/* The host may read at any moment, so an event is counted only once it is whole. */
#define trace(name, ...)                                                          \
    do {                                                                          \
        if (unlikely(trace_classes & CLASS_OF_##name)) {                          \
            trace_begin(EVENT_##name)->name = (struct event_##name){__VA_ARGS__}; \
            __atomic_signal_fence(__ATOMIC_RELEASE);                              \
            host->event_count++;                                                  \
        }                                                                         \
    } while (0)

/* Fills in the header of the next event. When the buffer is full, it waits for the host. */
__attribute__((noinline)) struct trace_event *trace_begin(enum trace_type type);

/* Lets the host see what there is, for a live trace. */
void trace_flush(void);

#endif
