/* Plays scenarios on the booted kernel, with `remi run`. One that ends the process ends the run. */
#include "kernels.h"
#include "stage/image.h"
#include <err.h>
#include <remi/services.h>
#include <spawn.h>
#include <stdio.h>
#include <sys/wait.h>
#include <unistd.h>

/* A run takes a second or so. This is for one that hangs. */
#define TIMEOUT "60"

static FILE *scratch_file(const void *bytes, size_t size)
{
    FILE *file = tmpfile();
    if (!file || (size && fwrite(bytes, size, 1, file) != 1) || fseek(file, 0, SEEK_SET) != 0)
        err(1, "cannot write a temporary file");
    return file;
}

/* The files are standard input, output and error, and then the image. Returns the status. */
static int run_remi(FILE *const files[4])
{
    char image[64];
    snprintf(image, sizeof image, "/proc/%d/fd/%d", getpid(), fileno(files[3]));
    char *const arguments[] = {"remi", "run", "--timeout", TIMEOUT, image, NULL};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        posix_spawn_file_actions_adddup2(&actions, fileno(files[stream]), stream);
    pid_t remi;
    if (posix_spawnp(&remi, "remi", &actions, NULL, arguments, environ) != 0)
        errx(1, "cannot run remi; put build/bin on PATH");
    posix_spawn_file_actions_destroy(&actions);
    int status;
    return waitpid(remi, &status, 0) == remi && WIFEXITED(status) ? WEXITSTATUS(status) : -1;
}

static bool read_transcript(FILE *file, struct transcript *transcript)
{
    return fread(&transcript->count, sizeof transcript->count, 1, file) == 1 &&
           transcript->count <= EVENTS_MAX &&
           fread(transcript->events, sizeof(struct event), transcript->count, file) ==
               transcript->count;
}

/* Only once, since shrinking would repeat them many times over. */
static void show_errors(FILE *file)
{
    static bool has_shown;
    char line[256];
    rewind(file);
    while (!has_shown && fgets(line, sizeof line, file))
        printf("# %s", line);
    has_shown = true;
}

static bool ends_process(const struct transcript *transcript)
{
    return transcript->count && transcript->events[transcript->count - 1].b == REMI_END_FAILURE;
}

/* Returns how many were played, or 0 if the run ended in any way that no scenario accounts for. */
static size_t boot(const struct scenario *scenarios, size_t count, struct transcript *transcripts)
{
    FILE *files[] = {scratch_file(scenarios, count * sizeof *scenarios), scratch_file(NULL, 0),
                     scratch_file(NULL, 0),
                     scratch_file(image_start, (size_t)(image_end - image_start))};
    int status = run_remi(files);
    size_t played = 0;
    rewind(files[STDOUT_FILENO]);
    while (played < count && read_transcript(files[STDOUT_FILENO], &transcripts[played]))
        played++;
    bool has_failed = played && ends_process(&transcripts[played - 1]);
    if (has_failed ? status != REMI_STATUS_FAILURE : status != 0 || played < count) {
        show_errors(files[STDERR_FILENO]);
        played = 0;
    }
    for (size_t i = 0; i < sizeof files / sizeof files[0]; i++)
        fclose(files[i]);
    return played;
}

/* When a run dies, its scenarios are played one at a time. The one to blame gets no events. */
static size_t play(const struct scenario *scenarios, size_t count, struct transcript *transcripts)
{
    size_t played = boot(scenarios, count, transcripts);
    if (played)
        return played;
    while (count > 1 && played < count && boot(scenarios + played, 1, transcripts + played))
        played++;
    if (played == count)
        errx(1, "a run of the booted kernel died, but none of its scenarios does that alone");
    transcripts[played].count = 0;
    return played + 1;
}

const struct kernel booted_kernel = {"booted kernel", play};
