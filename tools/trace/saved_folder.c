/* Makes the folder for a saved trace, and refuses one that holds anything but an earlier trace. */
#include "trace/saved_folder.h"

#include "qemu/host/text.h"
#include "trace/metadata.h"
#include "trace/saved_format.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

/* In the order of removal: the metadata goes last, as it is what vouches for the others. */
static const char *const trace_files[] = {FOLDER_DRAFT, FORMAT_STREAM, FORMAT_METADATA};

FILE *folder_read(int folder, const char *name)
{
    struct stat status;
    int file = openat(folder, name, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (file < 0)
        return NULL;
    if (fstat(file, &status) == 0 && S_ISREG(status.st_mode))
        return allocated(fdopen(file, "r"));
    close(file);
    errno = EINVAL;
    return NULL;
}

static bool holds_trace(int folder)
{
    struct metadata metadata;
    FILE *stream = folder_read(folder, FORMAT_METADATA);
    if (!stream)
        return false;
    metadata_read(stream, &metadata);
    fclose(stream);
    return metadata.version != 0;
}

static bool is_trace_file(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(trace_files); i++) {
        if (strcmp(name, trace_files[i]) == 0)
            return true;
    }
    return false;
}

static bool holds_nothing_else(int folder, const char *path)
{
    DIR *listing = allocated(fdopendir(fcntl(folder, F_DUPFD_CLOEXEC, 0)));
    bool has_trace = holds_trace(folder), is_free = true;
    for (struct dirent *entry; is_free && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        is_free =
            strcmp(name, ".") == 0 || strcmp(name, "..") == 0 || (has_trace && is_trace_file(name));
        if (!is_free)
            complain("--trace-dir: %s holds '%s', which is not part of a Remi trace; "
                     "name a new or empty folder",
                     path, name);
    }
    closedir(listing);
    return is_free;
}

static bool remove_trace(int folder, const char *path)
{
    for (size_t i = 0; i < COUNT_OF(trace_files); i++) {
        if (unlinkat(folder, trace_files[i], 0) != 0 && errno != ENOENT) {
            complain("--trace-dir: cannot replace %s/%s: %s", path, trace_files[i],
                     strerror(errno));
            return false;
        }
    }
    return true;
}

/* A file system without locks is used all the same. */
static bool lock(int folder, const char *path)
{
    if (flock(folder, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK)
        return true;
    complain("--trace-dir: another run is recording in %s; name another folder", path);
    return false;
}

/* Whatever goes wrong here shows when the folder itself is made. */
static void make_parents(const char *path)
{
    char *copy = text_copy(path);
    for (char *slash = strchr(copy, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(copy, 0777);
        *slash = '/';
    }
    free(copy);
}

int folder_claim(const char *path)
{
    int folder = -1;
    make_parents(path);
    if (mkdir(path, 0777) == 0 || errno == EEXIST)
        folder = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder < 0) {
        complain("--trace-dir: cannot use '%s' as a folder: %s", path, strerror(errno));
        return -1;
    }
    if (lock(folder, path) && holds_nothing_else(folder, path) && remove_trace(folder, path))
        return folder;
    close(folder);
    return -1;
}
