/*
 * The specs give gcc no host folder, but makefiles and shells do. A native gcc ignores
 * -I/usr/include, since it looks there anyway, so many makefiles have it. Here it would put glibc's
 * headers before newlib's. Only the standard folders are dropped: /usr/include/stb stays.
 */
#include "cc/host_folders.h"

#include "qemu/host/text.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

static bool is_standard_folder(const char *path)
{
    static const char pattern[] =
        "?(/usr?(/local|/*-linux-gnu))/@(include|lib|lib64)?(/*-linux-gnu)";
    char *real = realpath(path, NULL);
    bool is_standard = real && fnmatch(pattern, real, FNM_EXTMATCH | FNM_PATHNAME) == 0;
    free(real);
    return is_standard;
}

/* The option that this word begins with, if it is one that adds a folder to search. */
static const char *search_option(const char *word)
{
    static const char *const options[] = {"-I", "-L", "-isystem", "-idirafter", "-iquote"};
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (text_starts_with(word, options[i]))
            return options[i];
    return NULL;
}

void host_folders_add_others(struct words *command, char *const *arguments)
{
    for (; *arguments; arguments++) {
        const char *option = search_option(*arguments);
        bool is_apart = option && strcmp(*arguments, option) == 0;
        const char *folder = !option ? NULL : is_apart ? arguments[1] : *arguments + strlen(option);
        if (folder && is_standard_folder(folder)) {
            complain("ignoring %s %s: what is there was made for the host", option, folder);
            arguments += is_apart;
        } else {
            words_add(command, *arguments);
        }
    }
}

static void clean_variable(const char *name)
{
    const char *value = getenv(name);
    if (!value)
        return;
    char *copy = text_copy(value), *kept = NULL;
    for (char *rest = copy, *folder; (folder = strsep(&rest, ":"));) {
        if (is_standard_folder(folder))
            continue;
        char *longer = kept ? text_format("%s:%s", kept, folder) : text_copy(folder);
        free(kept);
        kept = longer;
    }
    setenv(name, kept ? kept : "", true);
    free(kept);
    free(copy);
}

void host_folders_clean_environment(void)
{
    clean_variable("CPATH");
    clean_variable("C_INCLUDE_PATH");
    /* The specs pass none of it to ld, but gcc would still find its own files there. */
    unsetenv("LIBRARY_PATH");
}
