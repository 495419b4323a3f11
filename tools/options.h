/* The command line of `remi run`, which `remi debug` shares, and that of `remi exec`. */
#ifndef TOOLS_OPTIONS_H
#define TOOLS_OPTIONS_H

#include "qemu/host/words.h"
#include "qemu/machine.h"
#include "trace/recorder.h"

#include <stdbool.h>
#include <stdint.h>

struct options {
    const char *file;      /* the first FILE */
    bool is_linked;        /* it is a linked program, and there is nothing to compile */
    struct words compiler; /* files and compiler options, in their order */
    struct words arguments, environment;
    struct words folders, read_only_folders;
    struct machine_settings machine;
    double timeout; /* seconds, or 0 */
    bool is_dry_run;
    struct trace_options trace;
};

/* Reads the words after argv[0]. It exits after --help, and with one line on a mistake. */
void options_parse(struct options *options, int argc, char **argv);

/* The same for `remi exec`, whose options end at the program's name. argv ends with a null. */
void options_parse_exec(struct options *options, char **argv);

/* Lists the options, for --help. */
void options_print_help(FILE *stream);

void options_free(struct options *options);

#endif
