/* Finds the place that a request names, from the current folder or from an open one. */
#include "qemu/channel/places.h"

#include "qemu/host/child.h"

#include <stdlib.h>
#include <unistd.h>

/* The folder may have moved since it was opened, so the host is asked where it is now. */
static int path_of_open_folder(int host, char path[PATH_MAX])
{
    struct stat status;
    if (fstat(host, &status) != 0)
        return -errno;
    if (!S_ISDIR(status.st_mode))
        return -ENOTDIR;
    char *link = child_path_of(host);
    ssize_t length = readlink(link, path, PATH_MAX);
    free(link);
    if (length <= 0 || length == PATH_MAX || path[0] != '/' || status.st_nlink == 0)
        return -ENOENT;
    path[length == 1 ? 0 : length] = '\0'; /* the root is empty, as in place.path */
    return 0;
}

int place_find(const struct process *process, int64_t start, const char *path, bool follows_link,
               struct place *place)
{
    char folder[PATH_MAX];
    if (start == 0 || path[0] == '/')
        return folders_find(process->folder, path, follows_link, place);
    int error =
        start < 0 ? -EBADF : path_of_open_folder(process_file(process, start - 1).host, folder);
    return error ? error : folders_find(folder, path, follows_link, place);
}

int place_after_path(const struct request *request)
{
    char path[REMI_PATH_MAX];
    return request_path(request, 0, path);
}

int place_find_second(const struct request *request, struct place *place)
{
    char path[REMI_PATH_MAX];
    int result = place_after_path(request);
    if (result >= 0)
        result = request_path(request, result, path);
    if (result >= 0)
        result = place_find(request->process, request->call.b, path, false, place);
    return result == 0 && place->parent < 0 ? -EACCES : result;
}

int place_status(const struct place *place, struct stat *status)
{
    return (int)or_errno(fstatat(place->parent, place->name, status, AT_SYMLINK_NOFOLLOW));
}

int place_read_only_refusal(const struct place *place, int flags)
{
    struct stat status;
    int error = place_status(place, &status);
    if (error)
        return error == -ENOENT && (flags & O_CREAT) ? -EROFS : error;
    if ((flags & O_CREAT) && (flags & O_EXCL))
        return -EEXIST;
    return flags & (O_ACCMODE | O_TRUNC) ? -EROFS : 0;
}
