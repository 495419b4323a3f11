/* The recorder takes the kernel's events during a run, and prints or saves them. */
#ifndef QEMU_TRACE_RECORDER_H
#define QEMU_TRACE_RECORDER_H

#include <remi/events.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

#define TRACE_FILTERS_MAX 32

/* All zeros means no tracing. */
struct trace_options {
    bool is_live;          /* --trace */
    uint32_t classes;      /* those that --trace=CLASSES named, or 0 */
    const char *directory; /* --trace-dir */
    uint32_t id_count, thread_count;
    uint16_t ids[TRACE_FILTERS_MAX];     /* --trace-id */
    uint32_t threads[TRACE_FILTERS_MAX]; /* --trace-thread */
    bool keeps_last_events;              /* for a panic: set it under --privileged */
};

/*
 * Each takes one option's value, a comma-separated list, and adds it to `options`. On a bad value
 * it prints a line on standard error and returns false. A bare --trace has null for `classes`.
 */
bool trace_parse_classes(struct trace_options *options, const char *classes);
bool trace_parse_ids(struct trace_options *options, const char *ids);
bool trace_parse_threads(struct trace_options *options, const char *threads);

struct recorder;
struct symbols;

/*
 * Call before the guest boots, even with no tracing. It returns null after printing a line on
 * standard error, as when the folder holds other files. `symbols` must outlive the recorder.
 */
struct recorder *recorder_open(const struct trace_options *options, struct symbols *symbols);

/* The value for channel.trace_classes. */
uint32_t recorder_classes(const struct recorder *recorder);

/* Call at CHANNEL_HELLO, before that call's events are added. */
void recorder_set_tick_rate(struct recorder *recorder, uint64_t ticks_per_second);

/*
 * Takes a batch, which may lie in guest memory and hold anything; the caller bounds `count`.
 * The batch has been printed and saved when this returns, so it precedes the call's own output.
 */
void recorder_add(struct recorder *recorder, const struct trace_event *events, size_t count);

/* Prints the last few events under a heading, for a panic. With none it prints nothing. */
void recorder_print_last(struct recorder *recorder, FILE *stream);

/* Call on every way out. It returns false if the trace could not be saved, which has been said. */
bool recorder_close(struct recorder *recorder);

#endif
