/* `remi debug`: starts gdb beside a run, and connects it to QEMU. start.py goes on from there. */
#include "gdb/debug.h"

#include "parts.h"
#include "qemu/host/child.h"
#include "qemu/host/text.h"
#include "run.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

struct session {
    struct words gdb_arguments;
    char *scripts;
    bool is_dry_run;
    int qemu_end, gdb_end;
};

static _Noreturn void print_help(void)
{
    puts("Usage: remi debug [OPTION]... FILE... [-- ARG...]\n"
         "Runs the program as 'remi run' does, but stopped at main in gdb, where 'help remi'\n"
         "lists Remi's commands. REMI_GDB names another gdb.\n\n"
         "  -ex COMMAND          run this gdb command at main; repeatable\n"
         "  -x FILE              run the gdb commands in this file\n"
         "  --batch              quit after those commands\n"
         "  --gdb-arg ARG        give gdb any other argument; repeatable");
    options_print_help(stdout);
    exit(0);
}

/* Returns how many words were gdb's. */
static int take_gdb_argument(struct words *arguments, char **words)
{
    const char *word = words[0];
    bool is_wrapper = strcmp(word, "--gdb-arg") == 0;
    if (strcmp(word, "--help") == 0 || strcmp(word, "-h") == 0)
        print_help();
    if (text_starts_with(word, "--gdb-arg=")) {
        words_add(arguments, strchr(word, '=') + 1);
        return 1;
    }
    if (strcmp(word, "--batch") == 0 || strcmp(word, "-batch") == 0) {
        words_add(arguments, word);
        return 1;
    }
    if (!is_wrapper && strcmp(word, "-ex") != 0 && strcmp(word, "-x") != 0)
        return 0;
    if (!words[1])
        refuse("%s needs a value; see remi debug --help", word);
    if (!is_wrapper)
        words_add(arguments, word);
    words_add(arguments, words[1]);
    return 2;
}

/* Leaves in argv the words that `remi run` knows, and returns their count. */
static int take_gdb_arguments(struct words *arguments, int argc, char **argv)
{
    int kept = 1;
    bool is_past_options = false;
    for (int next = 1; next < argc;) {
        is_past_options |= strcmp(argv[next], "--") == 0;
        int taken = is_past_options ? 0 : take_gdb_argument(arguments, argv + next);
        if (taken == 0)
            argv[kept++] = argv[next++];
        next += taken;
    }
    argv[kept] = NULL;
    return kept;
}

/* Whoever reaches QEMU's gdb server controls QEMU, so it listens nowhere. See start.py. */
static void connect_ends(struct session *session)
{
    child_connect(&session->qemu_end, &session->gdb_end, "a connection for gdb");
    fcntl(session->qemu_end, F_SETFD, 0);
}

/* Paths reach the script in the environment, where no character in them is special. */
static pid_t start_gdb(void *context, const char *kernel, int program)
{
    struct session *session = context;
    const char *gdb = getenv("REMI_GDB");
    struct words command = {0};
    char *descriptor = text_format("%d", session->gdb_end);
    setenv("REMI_GDB_KERNEL", kernel, true);
    setenv("REMI_GDB_DESCRIPTOR", descriptor, true);
    free(descriptor);
    fcntl(session->qemu_end, F_SETFD, FD_CLOEXEC);
    words_add(&command, gdb && *gdb ? gdb : "gdb", "-quiet", "-iex", "set debuginfod enabled off");
    words_take(&command, child_path_of(program));
    words_add(&command, "-x");
    words_take(&command, text_format("%s/start.py", session->scripts));
    words_add_all(&command, &session->gdb_arguments);
    struct child_setup setup = {
        .shares_streams = true, .kept = {session->gdb_end, program}, .orphan_signal = SIGTERM};
    if (session->is_dry_run)
        words_print(&command, stdout);
    pid_t child = session->is_dry_run ? 0 : child_start(&command, &setup);
    if (child < 0)
        complain("cannot run %s: %s; install gdb, or set REMI_GDB", command.items[0],
                 strerror(errno));
    words_free(&command);
    return child;
}

/* QEMU does not know the status, so the remote protocol's "exited" packet is sent in its place. */
static void tell_gdb_the_end(void *context, int status)
{
    struct session *session = context;
    if (status >= 0) {
        char *digits = text_format("%02x", status & 0xFF);
        char *packet = text_format("$W%s#%02x", digits, ('W' + digits[0] + digits[1]) & 0xFF);
        send(session->qemu_end, packet, strlen(packet), MSG_NOSIGNAL);
        free(packet);
        free(digits);
    }
    close(session->qemu_end);
}

int debug_command(int argc, char **argv)
{
    struct session session = {0};
    struct options options;
    options_parse(&options, take_gdb_arguments(&session.gdb_arguments, argc, argv), argv);
    /* The kernel calls the hook that `remi catch` stops in only while it traces exceptions. */
    options.trace.keeps_last_events = true;
    session.is_dry_run = options.is_dry_run;
    session.scripts = parts_find(PART_GDB_SCRIPTS);
    connect_ends(&session);
    char *server = text_format("socket,id=gdb,fd=%d", session.qemu_end);
    const char *const qemu_arguments[] = {"-S", "-chardev", server, "-gdb", "chardev:gdb", NULL};
    struct run_debugger debugger = {qemu_arguments, start_gdb, tell_gdb_the_end, &session};
    int status = run_program(&options, &debugger);
    free(server);
    free(session.scripts);
    words_free(&session.gdb_arguments);
    options_free(&options);
    return status;
}
