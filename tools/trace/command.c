/* Reads the command line of `remi trace`, and runs the view that it names. */
#include "trace/command.h"

#include "qemu/host/text.h"
#include "trace/views.h"

#include <errno.h>
#include <getopt.h>
#include <stdlib.h>
#include <string.h>

#define STATUS_INCOMPLETE 1
#define TRY_HELP "; see 'remi trace --help'"

static const char usage[] =
    "Usage: remi trace VIEW [OPTION]... DIR\n"
    "Prints a view of a trace that 'remi run --trace-dir DIR' saved.\n"
    "\n"
    "Views:\n"
    "  show      one line for each event, as 'remi run --trace' prints them\n"
    "  stats     counts and handling times, by exception ID, site and handler\n"
    "  perfetto  JSON for the Perfetto viewer\n"
    "  svg       a picture of the invocation stack, with each exception's path on it\n"
    "\n"
    "Options:\n"
    "  --trace=CLASSES   show these: calls, exceptions, modes, asts, interrupts, threads,\n"
    "                    default (the first four) or all\n"
    "  --trace-id IDS    only these exceptions, in hex; 0C00 is the whole class 0C\n"
    "  --trace-thread N  only these threads; the first is 1\n"
    "  --from N          svg: begin with the Nth line that 'show' would print\n"
    "  --count N         svg: draw this many events\n"
    "\n"
    "The exit status is 1 if only part of the trace could be read, and 125 if none.\n";

static const struct view {
    const char *name;
    view_function *print;
} views[] = {
    {"show", view_show},
    {"stats", view_stats},
    {"perfetto", view_perfetto},
    {"svg", view_svg},
};

static const struct view *find_view(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        if (strcmp(name, views[i].name) == 0)
            return &views[i];
    }
    refuse("trace: '%s' is not a view; choose show, stats, perfetto or svg", name);
}

static bool parse_count(const char *option, const char *text, uint64_t most, uint64_t *count)
{
    char *end;
    *count = strtoull(text, &end, 10);
    if (*end == '\0' && *count >= 1 && *count <= most)
        return true;
    complain("%s: '%s' is not a number from 1 to %llu", option, text, (unsigned long long)most);
    return false;
}

static bool take_option(int option, const char *word, struct view_request *request)
{
    switch (option) {
    case 'c':
        return trace_parse_classes(&request->options, optarg);
    case 'i':
        return trace_parse_ids(&request->options, optarg);
    case 't':
        return trace_parse_threads(&request->options, optarg);
    case 'f':
        return parse_count("--from", optarg, INT64_MAX, &request->first);
    case 'n':
        return parse_count("--count", optarg, VIEW_WINDOW_MAX, &request->count);
    case 'h':
        fputs(usage, stdout);
        exit(EXIT_SUCCESS);
    case ':':
        refuse("trace: %s needs a value" TRY_HELP, word);
    default:
        if (optopt && !text_starts_with(word, "--"))
            refuse("trace: unknown option '-%c'" TRY_HELP, optopt);
        refuse("trace: unknown option '%s'" TRY_HELP, word);
    }
}

static bool parse_options(int argc, char **argv, struct view_request *request)
{
    static const struct option options[] = {
        {"trace", optional_argument, NULL, 'c'},
        {"trace-id", required_argument, NULL, 'i'},
        {"trace-thread", required_argument, NULL, 't'},
        {"from", required_argument, NULL, 'f'},
        {"count", required_argument, NULL, 'n'},
        {"help", no_argument, NULL, 'h'},
        {0},
    };
    optind = 0;
    for (int option; (option = getopt_long(argc, argv, ":h", options, NULL)) != -1;) {
        if (!take_option(option, argv[optind - 1], request))
            return false;
    }
    return true;
}

static void settle_classes(struct trace_options *options, const struct trace_settings *settings)
{
    if (options->classes == 0)
        options->classes = settings->shown_classes;
    else if ((options->classes & settings->recorded_classes) == 0)
        complain("trace: those classes were not recorded; run the program again without --trace=");
}

int trace_command(int argc, char **argv)
{
    struct view_request request = {0};
    if (!parse_options(argc, argv, &request))
        return STATUS_CANNOT_START;
    if (optind == argc)
        refuse("trace: name a view and a folder, as in 'remi trace show DIR'" TRY_HELP);
    const struct view *view = find_view(argv[optind]);
    if (argc - optind != 2)
        refuse("trace: name one folder, as in 'remi trace %s DIR'", view->name);
    if ((request.first || request.count) && strcmp(view->name, "svg") != 0)
        refuse("trace: --from and --count are for svg alone" TRY_HELP);
    struct reader *reader = reader_open(argv[optind + 1]);
    if (!reader)
        return STATUS_CANNOT_START;
    settle_classes(&request.options, reader_settings(reader));
    view->print(reader, &request, stdout);
    bool is_printed = fflush(stdout) == 0 && !ferror(stdout);
    if (!is_printed && errno != EPIPE)
        complain("trace: cannot write the view: %s", strerror(errno));
    return reader_close(reader) && is_printed ? EXIT_SUCCESS : STATUS_INCOMPLETE;
}
