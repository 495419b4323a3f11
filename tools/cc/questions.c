/*
 * Meson and libtool ask gcc where libraries are, and then link what they find by its full path.
 * gcc's answers include the host's folders whatever the sysroot is, so they are corrected here.
 */
#include "cc/questions.h"

#include "parts.h"
#include "qemu/host/child.h"
#include "qemu/host/text.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define FILE_QUESTION "-print-file-name="

/* What gcc prints, for the caller to free. Null if it fails: it can then say why by itself. */
static char *ask(const struct words *command)
{
    struct child_setup setup = {.output = child_scratch_file("answer"), .orphan_signal = SIGTERM};
    pid_t compiler = child_start(command, &setup);
    char *answer = NULL;
    if (compiler >= 0 && child_wait(compiler) == 0) {
        size_t size = lseek(setup.output, 0, SEEK_END);
        answer = allocated(calloc(size + 1, 1));
        if (pread(setup.output, answer, size, 0) < 0)
            answer[0] = '\0';
    }
    close(setup.output);
    return answer;
}

/* The list of libraries is the last of the three lines, whatever language labels it. */
static bool print_search_folders(const struct words *command)
{
    char *answer = ask(command), *list = NULL;
    for (char *next = answer; next && (next = strstr(next, ": =")); list = next)
        next += strlen(": =");
    if (list) {
        char *sysroot = parts_find(PART_SYSROOT);
        printf("%.*s%s/lib/\n", (int)(list - answer), answer, sysroot);
        free(sysroot);
    }
    free(answer);
    return list != NULL;
}

/* gcc reaches the host's folders by climbing out of its own. The bare name means "not found". */
static bool deny_host_file(const struct words *command, const char *name)
{
    struct words question = {0};
    words_add(&question, command->items[0], "-print-libgcc-file-name");
    char *libgcc = ask(&question), *answer = ask(command);
    size_t own = libgcc ? (size_t)(basename(libgcc) - libgcc) : 0;
    bool is_hosts = own > 0 && answer && strncmp(answer, libgcc, own) == 0 &&
                    text_starts_with(answer + own, "../");
    if (is_hosts)
        puts(name);
    free(answer);
    free(libgcc);
    words_free(&question);
    return is_hosts;
}

bool questions_answer(const struct words *command)
{
    for (size_t i = 0; i < command->count; i++) {
        const char *word = command->items[i];
        word += text_starts_with(word, "--");
        if (strcmp(word, "-print-search-dirs") == 0)
            return print_search_folders(command);
        if (text_starts_with(word, FILE_QUESTION))
            return deny_host_file(command, word + strlen(FILE_QUESTION));
    }
    return false;
}
