/* Serves a program's requests on open files, and passes those that name a path to paths.c. */
#include "qemu/channel/files.h"

#include "qemu/channel/paths.h"
#include "qemu/channel/transfer.h"

#include <dirent.h>
#include <stdio.h>
#include <unistd.h>

static int64_t read_file(struct request *request, int file)
{
    int64_t count = request->is_deterministic
                        ? transfer_read_whole(file, request->data, request->call.out_size)
                        : transfer_read(file, request->data, request->call.out_size);
    request->reply_size = count > 0 ? count : 0;
    return count;
}

static int64_t seek(int file, int64_t offset, int64_t origin)
{
    if (file >= 0 && (origin < SEEK_SET || origin > SEEK_END))
        return -EINVAL;
    return or_errno(lseek(file, offset, (int)origin));
}

static int64_t get_open_status(struct request *request, int file)
{
    struct stat status;
    return fstat(file, &status) != 0 ? -errno
                                     : request_reply_status(request, &status, isatty(file));
}

/* The position stays in the descriptor, so that a seek to 0 starts the list again. */
static int64_t list_next(struct request *request, int folder)
{
    struct dirent64 found;
    struct remi_file_entry entry = {0};
    int64_t size = or_errno(getdents64(folder, &found, sizeof found));
    if (size <= 0)
        return size;
    lseek(folder, found.d_off, SEEK_SET);
    entry.inode = found.d_ino;
    entry.mode = DTTOIF(found.d_type);
    snprintf(entry.name, sizeof entry.name, "%s", found.d_name);
    int error = request_reply(request, &entry, sizeof entry);
    return error ? error : 1;
}

static int64_t get_folder(struct request *request)
{
    const char *folder = request->process->folder;
    if (!folder)
        return -ENOENT;
    const char *path = *folder ? folder : "/";
    return request_reply(request, path, strlen(path) + 1);
}

int64_t files_serve(struct request *request)
{
    const struct channel_call *call = &request->call;
    int file = process_file(request->process, call->a);
    switch (call->operation) {
    case REMI_FILE_CLOSE:
        return process_close(request->process, call->a);
    case REMI_FILE_READ:
        return read_file(request, file);
    case REMI_FILE_WRITE:
        return transfer_write(file, request->data, call->in_size);
    case REMI_FILE_SEEK:
        return seek(file, call->b, call->c);
    case REMI_FILE_FSTAT:
        return get_open_status(request, file);
    case REMI_FILE_LIST:
        return list_next(request, file);
    case REMI_FILE_TRUNCATE:
        return or_errno(ftruncate(file, call->b));
    case REMI_FILE_SYNC:
        return or_errno(fsync(file));
    case REMI_FILE_GETCWD:
        return get_folder(request);
    case REMI_FILE_DUPLICATE:
        return process_duplicate(request->process, call->a, call->b);
    default:
        return paths_serve(request);
    }
}
