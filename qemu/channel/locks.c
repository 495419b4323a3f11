/*
 * Takes a program's file locks on the host, so that they hold against the host's programs too.
 *
 * A record lock belongs to a process, but to the host all guest processes are one. Linux also has
 * record locks that belong to one opening of a file ("OFD locks"). So a file is opened once more
 * for each guest process that locks it, and that opening, the holder, owns all of its locks there.
 */
#include "qemu/channel/locks.h"

#include "qemu/host/child.h"
#include "qemu/host/text.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

struct lock_holder {
    struct lock_holder *next;
    dev_t device;
    ino_t inode;
    int host;
};

/* The link that points to a file's holder, or else the null one that ends the list. */
static struct lock_holder **link_for(struct lock_holder **link, const struct stat *file)
{
    while (*link && ((*link)->device != file->st_dev || (*link)->inode != file->st_ino))
        link = &(*link)->next;
    return link;
}

/* A later lock may be of either kind, so it is opened both ways where the grant allows that. */
static int open_again(struct open_file file)
{
    int access = file.source == FILE_GRANTED ? O_RDWR : fcntl(file.host, F_GETFL) & O_ACCMODE;
    char *path = child_path_of(file.host);
    int again = open(path, access | O_NONBLOCK | O_CLOEXEC);
    free(path);
    return again;
}

static int holder_for(struct lock_holder **holders, struct open_file file)
{
    struct stat status;
    if (fstat(file.host, &status) != 0)
        return -errno;
    struct lock_holder **link = link_for(holders, &status);
    if (*link)
        return (*link)->host;
    /* Opening a device may do more than open it, and a file's permissions may forbid it. */
    int host = S_ISREG(status.st_mode) ? open_again(file) : -1;
    if (host < 0)
        host = fcntl(file.host, F_DUPFD_CLOEXEC, 0);
    if (host < 0)
        return -ENOLCK;
    *link = allocated(malloc(sizeof **link));
    **link = (struct lock_holder){NULL, status.st_dev, status.st_ino, host};
    return host;
}

/* The holder has a position of its own, so a start from the program's is worked out here. */
static int to_host_lock(int host, const struct remi_file_lock *from, struct flock *to)
{
    static const short types[] = {
        [REMI_LOCK_NONE] = F_UNLCK, [REMI_LOCK_SHARED] = F_RDLCK, [REMI_LOCK_EXCLUSIVE] = F_WRLCK};
    if (from->kind >= COUNT_OF(types) || from->origin > SEEK_END)
        return -EINVAL;
    *to = (struct flock){.l_type = types[from->kind],
                         .l_whence = from->origin == SEEK_END ? SEEK_END : SEEK_SET,
                         .l_len = from->length};
    off_t base = from->origin == SEEK_CUR ? lseek(host, 0, SEEK_CUR) : 0;
    if (base < 0)
        return -errno;
    return __builtin_add_overflow(base, from->start, &to->l_start) ? -EOVERFLOW : 0;
}

static int ask_host(struct lock_holder **holders, struct open_file file, int command,
                    const struct remi_file_lock *lock, struct flock *host_lock)
{
    int holder = holder_for(holders, file);
    int error = holder < 0 ? holder : to_host_lock(file.host, lock, host_lock);
    if (error)
        return error;
    return fcntl(holder, command, host_lock) == 0 ? 0 : -errno;
}

int locks_set(struct lock_holder **holders, struct open_file file,
              const struct remi_file_lock *lock)
{
    if ((lock->kind == REMI_LOCK_SHARED && !is_open_to_read(file.host)) ||
        (lock->kind == REMI_LOCK_EXCLUSIVE && !is_open_to_write(file.host)))
        return -EBADF;
    return ask_host(holders, file, F_OFD_SETLK, lock, &(struct flock){0});
}

int locks_find(struct lock_holder **holders, struct open_file file, struct remi_file_lock *lock)
{
    struct flock found = {0};
    int error =
        lock->kind == REMI_LOCK_NONE ? -EINVAL : ask_host(holders, file, F_OFD_GETLK, lock, &found);
    if (error)
        return error;
    if (found.l_type == F_UNLCK)
        lock->kind = REMI_LOCK_NONE;
    else
        *lock = (struct remi_file_lock){found.l_type == F_RDLCK ? REMI_LOCK_SHARED
                                                                : REMI_LOCK_EXCLUSIVE,
                                        SEEK_SET, found.l_start, found.l_len};
    return 0;
}

void locks_release(struct lock_holder **holders, int host)
{
    struct stat status;
    if (!*holders || fstat(host, &status) != 0)
        return;
    struct lock_holder **link = link_for(holders, &status), *holder = *link;
    if (!holder)
        return;
    /* Closing would not be enough for a holder that is only a copy of the descriptor. */
    fcntl(holder->host, F_OFD_SETLK, &(struct flock){.l_type = F_UNLCK});
    close(holder->host);
    *link = holder->next;
    free(holder);
}

int locks_set_whole(int host, int64_t kind)
{
    static const int operations[] = {
        [REMI_LOCK_NONE] = LOCK_UN, [REMI_LOCK_SHARED] = LOCK_SH, [REMI_LOCK_EXCLUSIVE] = LOCK_EX};
    if ((uint64_t)kind >= COUNT_OF(operations))
        return -EINVAL;
    return flock(host, operations[kind] | LOCK_NB) == 0 ? 0 : -errno;
}
