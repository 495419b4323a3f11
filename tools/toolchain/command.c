/*
 * `remi toolchain` prints the path of a file for a build system. CMake's finds Remi from its own
 * place. Meson's cannot, so `make` and `make install` write Remi's folders into it; in a tree that
 * has been moved since, the answer is a corrected copy in the user's cache.
 */
#include "toolchain/command.h"

#include "parts.h"
#include "qemu/host/text.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* All of a text file, for the caller to free. */
static char *read_text(const char *path)
{
    FILE *file = fopen(path, "re");
    char *text = NULL;
    size_t size = 0;
    if (!file || getdelim(&text, &size, '\0', file) < 0)
        refuse("cannot read %s; run make, or install Remi again", path);
    fclose(file);
    return allocated(text);
}

/* The first lines of the cross file, as place_meson.sh writes them. */
static char *meson_constants(void)
{
    char *commands = parts_command_folder(), *parts = parts_find(PART_TOOLCHAIN);
    *strrchr(parts, '/') = '\0';
    if (strpbrk(parts, "'\n"))
        refuse("Meson cannot read a path with a quote or a newline in it; move Remi from %s",
               parts);
    char *constants =
        text_format("[constants]\nremi_commands = '%s'\nremi_parts = '%s'\n\n", commands, parts);
    free(commands);
    free(parts);
    return constants;
}

/* A cross file names commands to run, so nobody else may be able to change it. */
static bool make_private_folder(const char *path)
{
    struct stat status;
    mkdir(path, S_IRWXU);
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH)) && access(path, W_OK) == 0;
}

static const char *folder_variable(const char *name)
{
    const char *value = getenv(name);
    return value && *value == '/' ? value : NULL;
}

static char *cache_folder(void)
{
    const char *cache = folder_variable("XDG_CACHE_HOME"), *home = folder_variable("HOME");
    if (cache || home) {
        char *base = cache ? text_copy(cache) : text_format("%s/.cache", home);
        char *folder = text_format("%s/remi", base);
        mkdir(base, S_IRWXU);
        free(base);
        if (make_private_folder(folder))
            return folder;
        free(folder);
    }
    const char *temporary = folder_variable("TMPDIR");
    char *folder = text_format("%s/remi-%u", temporary ? temporary : "/tmp", geteuid());
    if (!make_private_folder(folder))
        refuse("found no folder of your own for Meson's cross file; set XDG_CACHE_HOME to one");
    return folder;
}

/* FNV-1a. It gives each of a user's Remis a file of its own. */
static uint64_t hash_of(const char *text)
{
    uint64_t hash = 0xCBF29CE484222325;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 0x100000001B3;
    return hash;
}

/* It appears whole, since another build may be reading the one that it replaces. */
static char *save_in_cache(const char *constants, const char *settings)
{
    char *folder = cache_folder();
    char *path = text_format("%s/meson-%016" PRIx64 ".ini", folder, hash_of(constants));
    char *draft = text_format("%s.XXXXXX", path);
    int file = mkstemp(draft);
    if (file < 0 || dprintf(file, "%s%s", constants, settings) < 0 || close(file) != 0 ||
        rename(draft, path) != 0) {
        int error = errno;
        unlink(draft);
        refuse("cannot write %s: %s", path, strerror(error));
    }
    free(draft);
    free(folder);
    return path;
}

static char *find_meson_file(void)
{
    char *path = parts_find(PART_TOOLCHAIN "/meson.ini");
    char *text = read_text(path), *constants = meson_constants();
    if (!text_starts_with(text, constants)) {
        const char *gap = strstr(text, "\n\n");
        free(path);
        path = save_in_cache(constants, gap ? gap + 2 : text);
    }
    free(constants);
    free(text);
    return path;
}

static int print_help(void)
{
    puts("Usage: remi toolchain cmake|meson\n"
         "Prints the path of a file that sets the compiler, the emulator and the search paths:\n\n"
         "  cmake -B build --toolchain \"$(remi toolchain cmake)\"\n"
         "  meson setup build --cross-file \"$(remi toolchain meson)\"");
    return 0;
}

int toolchain_command(int argc, char **argv)
{
    const char *system = argc == 2 ? argv[1] : "";
    if (strcmp(system, "--help") == 0 || strcmp(system, "-h") == 0)
        return print_help();
    bool is_cmake = strcmp(system, "cmake") == 0;
    if (!is_cmake && strcmp(system, "meson") != 0)
        refuse("write remi toolchain cmake, or remi toolchain meson; others need only CC=remi-cc");
    char *path = is_cmake ? parts_find(PART_TOOLCHAIN "/remi.cmake") : find_meson_file();
    puts(path);
    free(path);
    return 0;
}
