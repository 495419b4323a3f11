/* Serves a program's requests on open files, and passes those that name a path to paths.c. */
#include "qemu/channel/files.h"

#include "qemu/channel/attributes.h"
#include "qemu/channel/paths.h"
#include "qemu/channel/random.h"
#include "qemu/channel/transfer.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static int64_t read_random(struct request *request)
{
    return random_fill(request->data, request->call.out_size, request->is_deterministic);
}

static int64_t read_file(struct request *request, struct open_file file)
{
    const struct channel_call *call = &request->call;
    if (file.is_random)
        return is_open_to_read(file.host) ? read_random(request) : -EBADF;
    if (call->operation == REMI_FILE_READ_AT)
        return or_errno(pread(file.host, request->data, call->out_size, call->b));
    return request->is_deterministic ? transfer_read_whole(file.host, request->data, call->out_size)
                                     : transfer_read(file.host, request->data, call->out_size);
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
    return folder ? request_reply_path(request, folder) : -ENOENT;
}

static int64_t set_umask(struct process *process, int64_t mask)
{
    mode_t before = process->umask;
    process->umask = mask & PERMISSIONS;
    return before;
}

static int64_t set_lock(const struct request *request, struct open_file file)
{
    struct remi_file_lock lock;
    int error = request_take(request, 0, &lock, sizeof lock);
    return error ? error : locks_set(&request->process->lock_holders, file, &lock);
}

static int64_t find_lock(struct request *request, struct open_file file)
{
    struct remi_file_lock lock;
    int error = request_take(request, 0, &lock, sizeof lock);
    if (!error)
        error = locks_find(&request->process->lock_holders, file, &lock);
    return error ? error : request_reply(request, &lock, sizeof lock);
}

/* It never has a name, so nothing is left however the run ends. Memory is the second choice. */
static int64_t open_temporary(struct process *process)
{
    const char *folder = getenv("TMPDIR");
    int host = open(folder && *folder ? folder : P_tmpdir, O_TMPFILE | O_EXCL | O_RDWR | O_CLOEXEC,
                    S_IRUSR | S_IWUSR);
    if (host < 0)
        host = memfd_create("tmpfile", MFD_CLOEXEC);
    return process_add_file(process, (struct open_file){host, .source = FILE_GRANTED});
}

int64_t files_serve(struct request *request)
{
    const struct channel_call *call = &request->call;
    struct open_file file = process_file(request->process, call->a);
    switch (call->operation) {
    case REMI_FILE_CLOSE:
        return process_close(request->process, call->a);
    case REMI_FILE_READ:
    case REMI_FILE_READ_AT:
        return request_reply_in_place(request, read_file(request, file));
    case REMI_FILE_WRITE:
        return transfer_write(file.host, request->data, call->in_size);
    case REMI_FILE_WRITE_AT:
        return or_errno(pwrite(file.host, request->data, call->in_size, call->b));
    case REMI_FILE_SEEK:
        return seek(file.host, call->b, call->c);
    case REMI_FILE_FSTAT:
        return get_open_status(request, file.host);
    case REMI_FILE_LIST:
        return list_next(request, file.host);
    case REMI_FILE_TRUNCATE:
        return or_errno(ftruncate(file.host, call->b));
    case REMI_FILE_SYNC:
        return or_errno(fsync(file.host));
    case REMI_FILE_DUPLICATE:
        return process_duplicate(request->process, call->a, call->b, call->c);
    case REMI_FILE_FCHMOD:
        return attributes_set_open_mode(request, file);
    case REMI_FILE_FSET_TIMES:
        return attributes_set_open_times(request, file);
    case REMI_FILE_LOCK:
        return set_lock(request, file);
    case REMI_FILE_FIND_LOCK:
        return find_lock(request, file);
    case REMI_FILE_FLOCK:
        return locks_set_whole(file.host, call->b);
    case REMI_FILE_GETCWD:
        return get_folder(request);
    case REMI_FILE_UMASK:
        return set_umask(request->process, call->a);
    case REMI_FILE_TEMPORARY:
        return open_temporary(request->process);
    case REMI_FILE_RANDOM:
        return request_reply_in_place(request, read_random(request));
    case REMI_FILE_IDENTITY:
        return guest_id(call->a == 0 ? geteuid() : getegid());
    default:
        return paths_serve(request);
    }
}
