/* Reads and checks the command line of `remi run`, `remi debug` and `remi exec`. */
#include "options.h"

#include "qemu/host/text.h"
#include "translate/command.h"

#include <ctype.h>
#include <errno.h>
#include <remi/channel.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MIB (1L << 20)
#define TIMEOUT_MAX 1e9

static bool is_one_of(const char *word, const char *const *list,
                      bool (*matches)(const char *, const char *))
{
    while (*list && !matches(word, *list))
        list++;
    return *list != NULL;
}

static bool is_equal(const char *a, const char *b)
{
    return strcmp(a, b) == 0;
}

static void set_timeout(struct options *options, const char *value)
{
    char *end;
    options->timeout = strtod(value, &end);
    if (*end || !(options->timeout > 0 && options->timeout <= TIMEOUT_MAX))
        refuse("--timeout %s: give a number of seconds above 0, such as 10 or 0.5", value);
}

static void set_memory(struct options *options, const char *value)
{
    static const char units[] = "KMG";
    char *end;
    double size = strtod(value, &end);
    const char *unit = strchr(units, *end ? toupper((unsigned char)*end++) : 'M');
    if (!isdigit((unsigned char)*value) || !unit || (*end && strcmp(end, "iB") != 0))
        refuse("--memory %s: give a size such as 64M or 1G", value);
    size *= (double)(1024L << 10 * (unit - units));
    if (size < REMI_MEMORY_MIN || size > REMI_MEMORY_MAX)
        refuse("--memory %s: the guest's memory must be from %ldM to %ldM", value,
               REMI_MEMORY_MIN / MIB, REMI_MEMORY_MAX / MIB);
    options->machine.memory = (uint64_t)size / MIB * MIB;
}

static void set_machine(struct options *options, const char *value)
{
    if (!is_one_of(value, (const char *const[]){"microvm", "pc", "q35", NULL}, is_equal))
        refuse("--machine %s: choose microvm, pc or q35", value);
    options->machine.board = value;
}

/* A later value replaces an earlier one. A name that the host has not set stays unset. */
static void add_variable(struct options *options, const char *value)
{
    size_t length = strcspn(value, "=");
    if (length == 0)
        refuse("--env %s: give NAME or NAME=VALUE", value);
    const char *setting = value[length] ? value + length + 1 : getenv(value);
    if (!setting)
        return;
    char *variable = text_format("%.*s=%s", (int)length, value, setting);
    for (char **old = options->environment.items; old && *old; old++)
        if (strncmp(*old, variable, length + 1) == 0) {
            free(*old);
            *old = variable;
            return;
        }
    words_take(&options->environment, variable);
}

/* X(constant, name, what follows it, help) */
#define OPTIONS(X)                                                                             \
    X(DIR, "--dir", " PATH", "let the program use this host folder; repeatable")               \
    X(DIR_RO, "--dir-ro", " PATH", "the same, but only for reading")                           \
    X(ENV, "--env", " NAME[=VALUE]", "give the program a variable; without VALUE, the host's") \
    X(SHOW_ARGUMENTS, "--show-arguments", "",                                                  \
      "print an MI source program's arguments when it ends")                                   \
    X(TIMEOUT, "--timeout", " SECONDS", "stop then, and say where each thread was")            \
    X(MEMORY, "--memory", " SIZE", "the guest's memory (default 256M)")                        \
    X(PRIVILEGED, "--privileged", "", "allow kernel-mode code in the program")                 \
    X(DETERMINISTIC, "--deterministic", "", "count time in instructions, so that runs repeat") \
    X(TRACE, "--trace", "[=CLASSES]", "print events on standard error")                        \
    X(TRACE_DIR, "--trace-dir", " DIR", "save events as CTF, for remi trace")                  \
    X(TRACE_ID, "--trace-id", " ID", "trace only these exceptions (hex, with commas)")         \
    X(TRACE_THREAD, "--trace-thread", " N", "trace only these threads")                        \
    X(MACHINE, "--machine", " NAME", "microvm (default), pc or q35")                           \
    X(CPU, "--cpu", " MODEL", "QEMU's CPU model (default qemu64)")                             \
    X(KVM, "--kvm", "", "run on the host's CPU instead of an emulated one")                    \
    X(DRY_RUN, "--dry-run", "", "print the commands instead of running them")                  \
    X(HELP, "--help", "", "print this help")

#define OPTION_ENUMERATOR(constant, ...) OPTION_##constant,
enum option_kind {
    OPTIONS(OPTION_ENUMERATOR)
};

#define OPTION_ROW(constant, ...) {OPTION_##constant, __VA_ARGS__},
static const struct option_row {
    enum option_kind kind;
    const char *name, *operand, *help;
} option_rows[] = {OPTIONS(OPTION_ROW)};

static void print_options(FILE *stream)
{
    for (const struct option_row *row = option_rows; row < option_rows + COUNT_OF(option_rows);
         row++)
        fprintf(stream, "  %s%-*s%s\n", row->name, 21 - (int)strlen(row->name), row->operand,
                row->help);
}

void options_print_help(FILE *stream)
{
    print_options(stream);
    fputs("  -O, -D, -I, -l, -W, -w, -f, -m, -std= and the like go to the compiler.\n", stream);
}

static _Noreturn void print_help(const char *command)
{
    printf("Usage: remi %s [OPTION]... FILE... [-- ARG...]\n"
           "FILE is one linked program, or .c, .mi, .S, .o and .a files to compile and link.\n\n",
           command);
    options_print_help(stdout);
    exit(0);
}

static _Noreturn void print_exec_help(void)
{
    puts("Usage: remi exec [OPTION]... PROGRAM [ARG]...\n"
         "Runs a linked program for a build system. Every word after PROGRAM is the program's.\n"
         "It gets the whole environment, and may use the working folder.\n");
    print_options(stdout);
    exit(0);
}

static void apply_flag(struct options *options, enum option_kind kind)
{
    options->machine.is_privileged |= kind == OPTION_PRIVILEGED;
    options->machine.is_deterministic |= kind == OPTION_DETERMINISTIC;
    options->machine.uses_kvm |= kind == OPTION_KVM;
    if (kind == OPTION_SHOW_ARGUMENTS)
        add_variable(options, "REMI_SHOW_ARGUMENTS=1");
    options->is_dry_run |= kind == OPTION_DRY_RUN;
}

/* False means that the value was refused, and that this has been said. */
static bool apply_value(struct options *options, enum option_kind kind, const char *value)
{
    if (kind == OPTION_DIR)
        words_add(&options->folders, value);
    else if (kind == OPTION_DIR_RO)
        words_add(&options->read_only_folders, value);
    else if (kind == OPTION_ENV)
        add_variable(options, value);
    else if (kind == OPTION_TIMEOUT)
        set_timeout(options, value);
    else if (kind == OPTION_MEMORY)
        set_memory(options, value);
    else if (kind == OPTION_MACHINE)
        set_machine(options, value);
    else if (kind == OPTION_CPU)
        options->machine.cpu = value;
    else if (kind == OPTION_TRACE_DIR)
        options->trace.directory = value;
    else if (kind == OPTION_TRACE_ID)
        return trace_parse_ids(&options->trace, value);
    else if (kind == OPTION_TRACE_THREAD)
        return trace_parse_threads(&options->trace, value);
    return true;
}

static const struct option_row *find_option(const char *word)
{
    size_t length = strcspn(word, "=");
    if (is_equal(word, "-h"))
        return &option_rows[OPTION_HELP];
    for (size_t i = 0; i < COUNT_OF(option_rows); i++)
        if (strncmp(word, option_rows[i].name, length) == 0 && !option_rows[i].name[length])
            return &option_rows[i];
    return NULL;
}

/* This and the next return how many words they used. */
static int take_option(struct options *options, const struct option_row *row, char **words)
{
    const char *equals = strchr(words[0], '='), *value = equals ? equals + 1 : words[1];
    if (row->kind == OPTION_TRACE) {
        if (!trace_parse_classes(&options->trace, equals ? value : NULL))
            exit(STATUS_CANNOT_START);
        return 1;
    }
    if (!*row->operand) {
        if (equals)
            refuse("%s takes no value", row->name);
        apply_flag(options, row->kind);
        return 1;
    }
    if (!value || !*value || is_equal(value, "--"))
        refuse("%s needs a value: %s%s", row->name, row->name, row->operand);
    if (!apply_value(options, row->kind, value))
        exit(STATUS_CANNOT_START);
    return equals ? 1 : 2;
}

static int take_compiler_option(struct options *options, char **words)
{
    static const char *const with_value[] = {"-D",          "-U",      "-I",         "-L",
                                             "-l",          "-u",      "-T",         "-include",
                                             "-imacros",    "-iquote", "-idirafter", "-isystem",
                                             "-Xassembler", "--param", "-Xlinker",   NULL};
    static const char *const prefixes[] = {"-O",    "-W",  "-f",        "-m", "-g",
                                           "-std=", "-no", "-pedantic", NULL};
    static const char *const flags[] = {"-w",       "-s",      "-ansi",      "-static", "-pipe",
                                        "-pthread", "-shared", "--coverage", NULL};
    bool has_value = is_one_of(words[0], with_value, is_equal);
    if (has_value && !words[1])
        refuse("%s needs a value", words[0]);
    if (!is_one_of(words[0], with_value, text_starts_with) &&
        !is_one_of(words[0], prefixes, text_starts_with) && !is_one_of(words[0], flags, is_equal))
        refuse("unknown option %s; see remi run --help (the program's own go after --)", words[0]);
    words_add(&options->compiler, words[0], has_value ? words[1] : NULL);
    return 1 + has_value;
}

/* Anything else could keep the compiler or the loader waiting. */
static void require_regular_file(const char *file)
{
    struct stat status;
    if (stat(file, &status) != 0 || access(file, R_OK) != 0)
        refuse("%s: %s", file, strerror(errno));
    if (!S_ISREG(status.st_mode))
        refuse("%s: %s", file, S_ISDIR(status.st_mode) ? strerror(EISDIR) : "not a regular file");
}

static const char *const source_suffixes[] = {".c", ".i", ".S", ".s", ".o", ".a", NULL};

static bool is_source(const char *file)
{
    return is_one_of(file, source_suffixes, text_ends_with) || is_mi_source(file);
}

static void take_file(struct options *options, const char *file)
{
    static const char *const not_c[] = {".C", ".cc", ".cpp", ".cxx", ".mar", NULL};
    bool is_linked = !is_source(file);
    if (is_one_of(file, not_c, text_ends_with))
        refuse("%s: Remi compiles only C (.c, in lower case), MI (.mi) and x86-64 assembly (.S)",
               file);
    if (options->file && options->is_linked)
        refuse("%s: nothing can be added to the linked program %s; its arguments go after --", file,
               options->file);
    if (options->file && is_linked)
        refuse("%s is not a .c, .mi, .S, .o or .a file; the program's arguments go after --", file);
    if (!options->file)
        options->file = file;
    options->is_linked = is_linked;
    require_regular_file(file);
    if (!is_linked)
        words_add(&options->compiler, file);
}

static void check_whole(struct options *options)
{
    struct trace_options *trace = &options->trace;
    if (!options->file)
        refuse("name a program or its source files; see remi run --help");
    if (options->is_linked && options->compiler.count > 0)
        refuse("%s is for the compiler, but %s is not a source file; the program's own options "
               "go after --",
               options->compiler.items[0], options->file);
    if (options->machine.uses_kvm && options->machine.is_deterministic)
        refuse("--deterministic counts emulated instructions, so it cannot go with --kvm");
    trace->keeps_last_events = options->machine.is_privileged;
}

static const struct options defaults = {
    .machine = {.board = "microvm", .cpu = "qemu64", .memory = 256 * MIB}};

void options_parse(struct options *options, int argc, char **argv)
{
    *options = defaults;
    int next = 1;
    while (next < argc && !is_equal(argv[next], "--")) {
        const struct option_row *row = find_option(argv[next]);
        if (row && row->kind == OPTION_HELP)
            print_help(argv[0]);
        if (row)
            next += take_option(options, row, argv + next);
        else if (argv[next][0] == '-')
            next += take_compiler_option(options, argv + next);
        else if (is_equal(argv[next - 1], "--trace") && !strpbrk(argv[next], "./") &&
                 access(argv[next], F_OK) != 0)
            refuse("%s: no such file; if it names classes of events, write --trace=%s", argv[next],
                   argv[next]);
        else
            take_file(options, argv[next++]);
    }
    while (++next < argc)
        words_add(&options->arguments, argv[next]);
    check_whole(options);
}

/* What a native program would have. It comes before the options, so that --env replaces it. */
static void open_surroundings(struct options *options)
{
    char *folder = getcwd(NULL, 0);
    if (!folder)
        refuse("cannot find the working folder: %s", strerror(errno));
    words_take(&options->folders, folder);
    for (char **variable = environ; *variable; variable++)
        if (**variable != '=' && strchr(*variable, '='))
            add_variable(options, *variable);
}

/* Returns the words that follow the options. */
static char **take_exec_options(struct options *options, char **words)
{
    while (*words && **words == '-') {
        const struct option_row *row = find_option(*words);
        if (is_equal(*words, "--"))
            return words + 1;
        if (!row)
            refuse("unknown option %s; see remi exec --help (the program's own go after its name)",
                   *words);
        if (row->kind == OPTION_HELP)
            print_exec_help();
        words += take_option(options, row, words);
    }
    return words;
}

void options_parse_exec(struct options *options, char **argv)
{
    *options = defaults;
    open_surroundings(options);
    char **words = take_exec_options(options, argv + 1);
    if (!*words)
        refuse("name a linked program; see remi exec --help");
    if (is_source(*words))
        refuse("%s: remi exec takes a linked program; link it with remi-cc, or use remi run",
               *words);
    require_regular_file(*words);
    options->file = *words;
    options->is_linked = true;
    words_add_list(&options->arguments, (const char *const *)words + 1);
    check_whole(options);
}

void options_free(struct options *options)
{
    words_free(&options->compiler);
    words_free(&options->arguments);
    words_free(&options->environment);
    words_free(&options->folders);
    words_free(&options->read_only_folders);
}
