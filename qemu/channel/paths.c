/* Opens, examines, renames and removes host files for a program, within the granted folders. */
#include "qemu/channel/paths.h"

#include "qemu/channel/attributes.h"
#include "qemu/channel/images.h"
#include "qemu/channel/links.h"
#include "qemu/channel/outside.h"
#include "qemu/channel/places.h"
#include "qemu/host/caught_signals.h"
#include "qemu/host/text.h"

#include <fcntl.h>
#include <stdlib.h>
#include <unistd.h>

#define OPEN_SAFELY (O_NOFOLLOW | O_NOCTTY | O_CLOEXEC)

static int host_open_flags(int64_t flags)
{
    int access = !(flags & REMI_OPEN_WRITE) ? O_RDONLY : flags & REMI_OPEN_READ ? O_RDWR : O_WRONLY;
    return access | (flags & REMI_OPEN_APPEND ? O_APPEND : 0) |
           (flags & REMI_OPEN_CREATE ? O_CREAT : 0) | (flags & REMI_OPEN_TRUNCATE ? O_TRUNC : 0) |
           (flags & REMI_OPEN_EXCLUSIVE ? O_EXCL : 0) |
           (flags & REMI_OPEN_FOLDER ? O_DIRECTORY : 0);
}

static int64_t open_file(struct request *request, const struct place *place)
{
    int flags = host_open_flags(request->call.a);
    int descriptor = process_free_descriptor(request->process, 0);
    if (descriptor < 0)
        return descriptor;
    if ((flags & O_CREAT) && (flags & O_DIRECTORY))
        return -EINVAL;
    if ((flags & O_CREAT) && place->must_be_folder)
        return -EISDIR;
    if (place->is_read_only) {
        int error = place_read_only_refusal(place, flags);
        if (error)
            return error;
        flags &= ~O_CREAT;
    }
    mode_t own_umask = umask(request->process->umask);
    signals_begin_wait(); /* a FIFO waits for its other end */
    int file = (int)or_errno(openat(place->parent, place->name, flags | OPEN_SAFELY,
                                    (mode_t)(request->call.b & PERMISSIONS)));
    signals_end_wait();
    umask(own_umask);
    if (file < 0)
        return file;
    request->process->files[descriptor] =
        (struct open_file){file, .source = place->is_read_only ? FILE_READ_ONLY : FILE_GRANTED};
    return descriptor;
}

static int64_t open_image(struct request *request, const struct place *place)
{
    (void)request;
    int file = openat(place->parent, place->name, O_RDONLY | O_NONBLOCK | OPEN_SAFELY);
    return file < 0 ? -errno : images_add(file, place->path);
}

static int64_t get_status(struct request *request, const struct place *place)
{
    struct stat status;
    int error = place_status(place, &status);
    return error ? error : request_reply_status(request, &status, false);
}

static int64_t check_access(struct request *request, const struct place *place)
{
    int64_t wanted = request->call.a;
    if (wanted & ~(R_OK | W_OK | X_OK))
        return -EINVAL;
    if (place->is_read_only && (wanted & W_OK))
        return place_read_only_refusal(place, O_WRONLY);
    return or_errno(faccessat(place->parent, place->name, (int)wanted, AT_SYMLINK_NOFOLLOW));
}

static int64_t make_folder(struct request *request, const struct place *place)
{
    if (place->is_read_only)
        return place_read_only_refusal(place, O_CREAT | O_EXCL);
    mode_t own_umask = umask(request->process->umask);
    int64_t result = or_errno(mkdirat(place->parent, place->name, request->call.a & PERMISSIONS));
    umask(own_umask);
    return result;
}

static int64_t remove_file(struct request *request, const struct place *place)
{
    (void)request;
    return place->is_read_only ? -EROFS : or_errno(unlinkat(place->parent, place->name, 0));
}

/* Moving a folder that holds a read-only one would bring that out from under its name. */
static int refusal_to_move(const struct place *place)
{
    if (place->is_read_only)
        return -EROFS;
    return place->holds_grant || place->dots ? -EBUSY : 0;
}

static int64_t remove_folder(struct request *request, const struct place *place)
{
    (void)request;
    if (place->dots)
        return place->dots == 1 ? -EINVAL : -ENOTEMPTY;
    int error = refusal_to_move(place);
    return error ? error : or_errno(unlinkat(place->parent, place->name, AT_REMOVEDIR));
}

static int require_folder(const struct place *place)
{
    struct stat status;
    int error = place_status(place, &status);
    return error || S_ISDIR(status.st_mode) ? error : -ENOTDIR;
}

static int move(const struct place *from, const struct place *to)
{
    int error = refusal_to_move(from);
    if (!error)
        error = refusal_to_move(to);
    if (!error && to->must_be_folder)
        error = require_folder(from);
    if (!error)
        error = (int)or_errno(renameat(from->parent, from->name, to->parent, to->name));
    if (!error)
        processes_follow_rename(from->path, to->path);
    return error;
}

static int64_t rename_file(struct request *request, const struct place *from)
{
    struct place to;
    int result = place_find_second(request, &to);
    if (result < 0)
        return result;
    result = move(from, &to);
    close(to.parent);
    return result;
}

static int64_t change_folder(struct request *request, const struct place *place)
{
    int error = require_folder(place);
    if (!error)
        error = (int)or_errno(faccessat(place->parent, place->name, X_OK, 0));
    if (error)
        return error;
    free(request->process->folder);
    request->process->folder = text_copy(place->path);
    return 0;
}

/* Whether a symbolic link at the end of the path stands for its target, by POSIX's rules. */
static bool follows_link(const struct channel_call *call, const char *path)
{
    const int64_t must_be_new = REMI_OPEN_CREATE | REMI_OPEN_EXCLUSIVE;
    switch (call->operation) {
    case REMI_FILE_OPEN:
        return (call->a & must_be_new) != must_be_new &&
               (!(call->a & REMI_OPEN_NO_FOLLOW) || text_ends_with(path, "/"));
    case REMI_FILE_STAT:
    case REMI_FILE_CHMOD:
    case REMI_FILE_SET_TIMES:
    case REMI_FILE_LINK:
        return call->a == 0 || text_ends_with(path, "/");
    case REMI_FILE_READ_LINK:
        return text_ends_with(path, "/");
    case REMI_FILE_REAL_PATH:
    case REMI_FILE_ACCESS:
    case REMI_FILE_CHDIR:
    case CHANNEL_OPEN_IMAGE:
        return true;
    default:
        return false;
    }
}

/* A request that makes a file has its own answer to a slash at the end. */
static int check_final_slash(const struct channel_call *call, const struct place *place)
{
    bool creates = call->operation == REMI_FILE_MKDIR || call->operation == REMI_FILE_SYMLINK ||
                   (call->operation == REMI_FILE_OPEN && (call->a & REMI_OPEN_CREATE));
    return place->must_be_folder && !creates ? require_folder(place) : 0;
}

int64_t paths_serve(struct request *request)
{
    static int64_t (*const actions[])(struct request *, const struct place *) = {
        [REMI_FILE_OPEN] = open_file,
        [REMI_FILE_STAT] = get_status,
        [REMI_FILE_RENAME] = rename_file,
        [REMI_FILE_UNLINK] = remove_file,
        [REMI_FILE_MKDIR] = make_folder,
        [REMI_FILE_RMDIR] = remove_folder,
        [REMI_FILE_CHDIR] = change_folder,
        [REMI_FILE_ACCESS] = check_access,
        [REMI_FILE_CHMOD] = attributes_set_mode,
        [REMI_FILE_SET_TIMES] = attributes_set_times,
        [REMI_FILE_LINK] = links_make_hard,
        [REMI_FILE_SYMLINK] = links_make_symbolic,
        [REMI_FILE_READ_LINK] = links_read,
        [REMI_FILE_REAL_PATH] = links_resolve,
        [CHANNEL_OPEN_IMAGE] = open_image,
    };
    uint32_t operation = request->call.operation;
    char path[REMI_PATH_MAX];
    struct place place;
    if (operation >= COUNT_OF(actions) || !actions[operation])
        return -ENOSYS;
    int64_t result = request_path(request, 0, path);
    if (result >= 0)
        result = place_find(request->process, request->call.c, path,
                            follows_link(&request->call, path), &place);
    if (result < 0)
        return result;
    if (place.parent < 0)
        return outside_serve(request, &place);
    result = check_final_slash(&request->call, &place);
    if (result == 0)
        result = actions[operation](request, &place);
    close(place.parent);
    return result;
}
