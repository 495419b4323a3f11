/*
 * Reads lines of "VERB PATH [OTHER]", does each, and prints the line with its result. It builds
 * for the host too, whose answers are the reference.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <remi/services.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static char detail[8192];

static const char *error_name(int error)
{
#define ERROR_NAME(name, value) \
    case name:                  \
        return #name;
    switch (error) {
        REMI_ERRORS(ERROR_NAME)
    default:
        return "another error";
    }
}

static int read_at(const char *path, int flags, off_t offset, int origin)
{
    int file = open(path, O_RDONLY | flags, 0666);
    if (file < 0 || (offset && lseek(file, offset, origin) < 0) || read(file, detail, 100) < 0)
        return -1;
    return close(file);
}

static int write_to(const char *path, int flags, const char *text)
{
    int file = open(path, O_WRONLY | flags, 0666);
    return file < 0 || write(file, text, strlen(text)) < 0 ? -1 : close(file);
}

static int shorten(const char *path, int flags)
{
    int file = open(path, flags);
    return file < 0 || ftruncate(file, 2) < 0 || fsync(file) < 0 ? -1 : close(file);
}

static int describe(int (*get)(const char *, struct stat *), const char *path)
{
    struct stat status;
    if (get(path, &status) < 0)
        return -1;
    return sprintf(detail, "mode %o, size %ld", (unsigned)status.st_mode,
                   S_ISDIR(status.st_mode) ? 0 : (long)status.st_size);
}

static int by_name(const void *a, const void *b)
{
    return strcmp(a, b);
}

static int list(const char *path)
{
    static char names[30][260];
    size_t count = 0;
    DIR *folder = opendir(path);
    if (!folder)
        return -1;
    if (readdir(folder))
        rewinddir(folder);
    for (const struct dirent *entry; count < 30 && (entry = readdir(folder));)
        sprintf(names[count++], "%s%s", entry->d_name, entry->d_type == DT_DIR ? "/" : "");
    qsort(names, count, sizeof names[0], by_name);
    for (size_t i = 0, used = 0; i < count; i++)
        used += sprintf(detail + used, "%s%s", i ? " " : "", names[i]);
    return closedir(folder);
}

static int name_folder(void)
{
    char path[4096];
    return getcwd(path, sizeof path) ? sprintf(detail, "%s", strrchr(path, '/')) : -1;
}

/* A copy shares its position with the original, and outlives it. */
static int duplicate(const char *path)
{
    int file = open(path, O_RDONLY), copy = dup(file);
    if (read(file, detail, 2) < 0 || dup2(copy, 40) != 40 || close(file) < 0 || close(copy) < 0)
        return -1;
    return read(40, detail + 2, 2) < 0 ? -1 : close(40);
}

static int open_until_refused(const char *path)
{
    int last = -1;
    for (int file; (file = open(path, O_RDONLY)) >= 0;)
        last = file;
    return sprintf(detail, "%d, then %s", last, error_name(errno));
}

static int act(const char *verb, const char *path, const char *other)
{
#define VERB(name, result)       \
    if (strcmp(verb, name) == 0) \
        return (result);
    VERB("read", read_at(path, 0, 0, SEEK_SET))
    VERB("read-no-link", read_at(path, O_NOFOLLOW, 0, SEEK_SET))
    VERB("read-creating", read_at(path, O_CREAT, 0, SEEK_SET))
    VERB("read-emptying", read_at(path, O_TRUNC, 0, SEEK_SET))
    VERB("read-from-end", read_at(path, 0, strtol(other, NULL, 10), SEEK_END))
    VERB("write", write_to(path, O_CREAT | O_TRUNC, other))
    VERB("append", write_to(path, O_APPEND, other))
    VERB("create", write_to(path, O_CREAT | O_EXCL, other))
    VERB("create-set-id", close(open(path, O_WRONLY | O_CREAT, 06755)))
    VERB("shorten", shorten(path, O_RDWR))
    VERB("shorten-reading", shorten(path, O_RDONLY))
    VERB("stat", describe(stat, path))
    VERB("lstat", describe(lstat, path))
    VERB("may-read", access(path, R_OK))
    VERB("may-write", access(path, W_OK))
    VERB("list", list(path))
    VERB("rename", rename(path, other))
    VERB("unlink", unlink(path))
    VERB("mkdir", mkdir(path, 0750))
    VERB("rmdir", rmdir(path))
    VERB("chdir", chdir(path))
    VERB("folder", name_folder())
    VERB("duplicate", duplicate(path))
    VERB("close", close((int)strtol(path, NULL, 10)))
    VERB("exhaust", open_until_refused(path))
    abort();
}

int main(void)
{
    static char line[16384], verb[32], path[8192], other[8192];
    while (fgets(line, sizeof line, stdin)) {
        path[0] = other[0] = '\0';
        memset(detail, 0, sizeof detail);
        line[strcspn(line, ":\n")] = '\0';
        sscanf(line, "%31s %8191s %8191s", verb, path, other);
        const char *result = act(verb, path, other) < 0 ? error_name(errno) : detail;
        printf("%s: %s\n", line, *result ? result : "done");
    }
    return 0;
}
