/* Reads --trace, --trace-id and --trace-thread, and says which events they let through. */
#include "trace/trace_options.h"

#include "qemu/host/text.h"
#include "trace/schema.h"

#include <stdlib.h>
#include <string.h>

typedef bool item_parser(struct trace_options *options, const char *item);

static bool parse_list(struct trace_options *options, const char *list, item_parser *parse)
{
    char *copy = text_copy(list), *rest = copy;
    bool is_good = true;
    while (is_good && rest)
        is_good = parse(options, strsep(&rest, ","));
    free(copy);
    options->is_live = true;
    return is_good;
}

static bool parse_class(struct trace_options *options, const char *item)
{
    static const struct label classes[] = {TRACE_CLASSES(SCHEMA_LABEL){TRACE_ALL_CLASSES, "all"},
                                           {TRACE_DEFAULT_CLASSES, "default"}};
    for (size_t i = 0; i < COUNT_OF(classes); i++) {
        if (strcmp(item, classes[i].text) == 0) {
            options->classes |= classes[i].value;
            return true;
        }
    }
#define LIST_CLASS(constant, bit, name) name ", "
    complain("--trace: '%s' is not a class of events; choose from %sdefault and all", item,
             TRACE_CLASSES(LIST_CLASS));
    return false;
}

static bool is_made_of(const char *text, const char *digits, size_t least, size_t most)
{
    size_t length = strspn(text, digits);
    return text[length] == '\0' && length >= least && length <= most;
}

static bool has_room(const char *option, uint32_t count)
{
    if (count == TRACE_FILTERS_MAX)
        complain("%s takes at most %d values", option, TRACE_FILTERS_MAX);
    return count < TRACE_FILTERS_MAX;
}

static bool parse_id(struct trace_options *options, const char *item)
{
    const char *digits = strncasecmp(item, "0x", 2) == 0 ? item + 2 : item;
    if (!is_made_of(digits, "0123456789abcdefABCDEF", 1, 4)) {
        complain("--trace-id: '%s' is not an exception ID; give four hex digits, such as 0C0B",
                 item);
        return false;
    }
    if (!has_room("--trace-id", options->id_count))
        return false;
    options->ids[options->id_count++] = strtoul(digits, NULL, 16);
    return true;
}

static bool parse_thread(struct trace_options *options, const char *item)
{
    if (!is_made_of(item, "0123456789", 1, 9)) {
        complain("--trace-thread: '%s' is not a thread's number; the first thread is 1", item);
        return false;
    }
    if (!has_room("--trace-thread", options->thread_count))
        return false;
    options->threads[options->thread_count++] = strtoul(item, NULL, 10);
    return true;
}

bool trace_parse_classes(struct trace_options *options, const char *classes)
{
    options->is_live = true;
    return !classes || parse_list(options, classes, parse_class);
}

bool trace_parse_ids(struct trace_options *options, const char *ids)
{
    return parse_list(options, ids, parse_id);
}

bool trace_parse_threads(struct trace_options *options, const char *threads)
{
    return parse_list(options, threads, parse_thread);
}

bool trace_selects_id(const struct trace_options *options, unsigned id)
{
    for (uint32_t i = 0; i < options->id_count; i++) {
        unsigned wanted = options->ids[i];
        if (wanted == id || wanted == MI_CLASS(id) || wanted == MI_ANY)
            return true;
    }
    return options->id_count == 0;
}

bool trace_selects_thread(const struct trace_options *options, uint32_t thread)
{
    for (uint32_t i = 0; i < options->thread_count; i++) {
        if (options->threads[i] == thread)
            return true;
    }
    return options->thread_count == 0;
}

bool trace_selects(const struct trace_options *options, const struct trace_event *event)
{
    uint32_t classes = options->classes ? options->classes : TRACE_DEFAULT_CLASSES;
    if (!(schema_event(event->type)->class & classes) ||
        !trace_selects_thread(options, event->thread))
        return false;
    const uint64_t *id = schema_find_field(event, FIELD_ID);
    return id ? trace_selects_id(options, *id) : options->id_count == 0;
}
