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
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/time.h>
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

static const struct timeval long_ago[2] = {{1000, 1}, {2000, 2}};

static int show_time(const char *path)
{
    struct stat status;
    if (lstat(path, &status) < 0)
        return -1;
    return sprintf(detail, "%s", status.st_mtime == long_ago[1].tv_sec ? "long ago" : "lately");
}

/* These two need no right to write, and so open the file only to read. */
static int chmod_open(const char *path)
{
    int file = open(path, O_RDONLY);
    return file < 0 || fchmod(file, 0750) < 0 ? -1 : close(file);
}

static int date_open(const char *path)
{
    int file = open(path, O_RDONLY), copy = file < 0 ? -1 : dup(file);
    return copy < 0 || futimes(copy, long_ago) < 0 ? -1 : close(file) | close(copy);
}

/* The result is shown from the current folder, so that two copies of a tree give the same. */
static int resolve(const char *path)
{
    char here[4096], *real = realpath(path, NULL);
    if (!real)
        return -1;
    size_t skipped = getcwd(here, sizeof here) && strstr(real, here) == real ? strlen(here) : 0;
    sprintf(detail, "%s%s", skipped ? "." : "", real + skipped);
    free(real);
    return 0;
}

static int read_from_folder(const char *folder_path, const char *path)
{
    int folder = open(folder_path, O_RDONLY);
    int file = folder < 0 ? -1 : openat(folder, path, O_RDONLY);
    return file < 0 || read(file, detail, 100) < 0 ? -1 : close(file) | close(folder);
}

static int link_to_new_name(const char *path, int flags)
{
    static int count;
    char name[32];
    sprintf(name, "hard-%d", ++count);
    return linkat(AT_FDCWD, path, AT_FDCWD, name, flags) < 0 ? -1 : describe(lstat, name);
}

/* The file stays open, so that the lock is kept. */
static int lock(const char *path, const char *how)
{
    int file = open(path, O_RDWR);
    return strcmp(how, "whole") == 0 ? flock(file, LOCK_EX | LOCK_NB) : lockf(file, F_TLOCK, 0);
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
    VERB("chmod", chmod(path, 0750))
    VERB("chmod-set-id", chmod(path, 06755))
    VERB("chmod-open", chmod_open(path))
    VERB("date", utimes(path, long_ago))
    VERB("date-link", lutimes(path, long_ago))
    VERB("date-open", date_open(path))
    VERB("when", show_time(path))
    VERB("readlink", (int)readlink(path, detail, 100))
    VERB("realpath", resolve(path))
    VERB("symlink", symlink(other, path))
    VERB("link", link(path, other))
    VERB("link-to-file", link("file", path))
    VERB("link-anew", link_to_new_name(path, 0))
    VERB("link-following", link_to_new_name(path, AT_SYMLINK_FOLLOW))
    VERB("read-from", read_from_folder(path, other))
    VERB("read-from-here", read_from_folder(".", path))
    VERB("lock", lock(path, other))
    VERB("umask", sprintf(detail, "%o", (unsigned)umask(strtol(path, NULL, 8))))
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
        fflush(stdout);
    }
    return 0;
}
