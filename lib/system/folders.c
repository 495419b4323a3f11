/* Listing folders. */
#include <dirent.h>
#include <fcntl.h>
#include <reent.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/system.h"

#define MODE_TYPE_SHIFT 12

struct __remi_folder {
    int descriptor;
    long position;
    struct dirent entry;
};

static DIR *new_folder(int descriptor)
{
    DIR *folder = calloc(1, sizeof *folder);
    if (folder)
        folder->descriptor = descriptor;
    return folder;
}

WEAK DIR *fdopendir(int descriptor)
{
    struct stat status;
    if (_fstat_r(_REENT, descriptor, &status) < 0)
        return NULL;
    if (S_ISDIR(status.st_mode))
        return new_folder(descriptor);
    errno = ENOTDIR;
    return NULL;
}

WEAK DIR *opendir(const char *path)
{
    int descriptor = _open_r(_REENT, path, O_RDONLY | O_DIRECTORY, 0);
    if (descriptor < 0)
        return NULL;
    DIR *folder = new_folder(descriptor);
    if (!folder)
        _close_r(_REENT, descriptor);
    return folder;
}

WEAK int closedir(DIR *folder)
{
    int descriptor = folder->descriptor;
    free(folder);
    return _close_r(_REENT, descriptor);
}

WEAK int dirfd(DIR *folder)
{
    return folder->descriptor;
}

WEAK struct dirent *readdir(DIR *folder)
{
    struct remi_file_entry entry = {0};
    if (FILE_REQUEST(LIST, .a = folder->descriptor, OUT(entry)) <= 0)
        return NULL;
    folder->position++;
    folder->entry.d_ino = entry.inode;
    folder->entry.d_type = entry.mode >> MODE_TYPE_SHIFT;
    strlcpy(folder->entry.d_name, entry.name, sizeof folder->entry.d_name);
    return &folder->entry;
}

WEAK void rewinddir(DIR *folder)
{
    _lseek_r(_REENT, folder->descriptor, 0, SEEK_SET);
    folder->position = 0;
}

WEAK long telldir(DIR *folder)
{
    return folder->position;
}

WEAK void seekdir(DIR *folder, long position)
{
    rewinddir(folder);
    while (folder->position < position && readdir(folder))
        continue;
}

WEAK int alphasort(const struct dirent **a, const struct dirent **b)
{
    return strcoll((*a)->d_name, (*b)->d_name);
}

/* The list doubles whenever its length reaches a power of two. */
static bool append(struct dirent ***list, int count, const struct dirent *entry)
{
    if ((count & (count - 1)) == 0) {
        struct dirent **longer = reallocarray(*list, count ? 2 * count : 1, sizeof(void *));
        if (!longer)
            return false;
        *list = longer;
    }
    struct dirent *copy = (*list)[count] = malloc(sizeof *copy);
    if (copy)
        *copy = *entry;
    return copy;
}

WEAK int scandir(const char *path, struct dirent ***result, int (*wanted)(const struct dirent *),
                 int (*compare)(const struct dirent **, const struct dirent **))
{
    DIR *folder = opendir(path);
    if (!folder)
        return -1;
    struct dirent **list = NULL;
    int count = 0;
    bool is_whole = true;
    for (struct dirent *entry; is_whole && (entry = readdir(folder));)
        if ((!wanted || wanted(entry)) && (is_whole = append(&list, count, entry)))
            count++;
    closedir(folder);
    if (!is_whole) {
        while (count > 0)
            free(list[--count]);
        free(list);
        return fail(ENOMEM);
    }
    if (compare && list)
        qsort(list, count, sizeof(void *), (int (*)(const void *, const void *))compare);
    *result = list;
    return count;
}
