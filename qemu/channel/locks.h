/* File locks. None of these waits: the program asks again. Errors are negative errno values. */
#ifndef QEMU_CHANNEL_LOCKS_H
#define QEMU_CHANNEL_LOCKS_H

#include "qemu/channel/open_file.h"

#include <remi/files.h>

/* A list, with an entry for each file in which one process has used record locks. */
struct lock_holder;

/* Sets or clears a record lock, as fcntl's F_SETLK does. */
int locks_set(struct lock_holder **holders, struct open_file file,
              const struct remi_file_lock *lock);

/* Replaces `lock` with another process's that is in its way, or sets its kind to none. */
int locks_find(struct lock_holder **holders, struct open_file file, struct remi_file_lock *lock);

/* Call it before a file is closed: that ends all of the process's record locks in the file. */
void locks_release(struct lock_holder **holders, int host);

/* As flock does. Such a lock belongs to the open file, and ends with its last descriptor. */
int locks_set_whole(int host, int64_t kind);

#endif
