/* What the host keeps for each guest process. Errors are negative errno values. */
#ifndef QEMU_CHANNEL_PROCESSES_H
#define QEMU_CHANNEL_PROCESSES_H

#include "qemu/channel/locks.h"
#include "qemu/channel/open_file.h"

#include <remi/files.h>
#include <sys/types.h>

struct process {
    uint32_t id; /* 0 for a free entry */
    mode_t umask;
    char *folder; /* the current one, as folders_find takes it */
    struct lock_holder *lock_holders;
    struct open_file files[REMI_FILES_MAX];
};

/* It gets its parent's folder, umask and first three descriptors; with parent 0, the command's. */
int processes_add(int64_t id, uint32_t parent);

/* Null if there is none. */
struct process *processes_find(uint32_t id);

void processes_remove(uint32_t id);
void processes_remove_all(void);

/* Keeps each current folder the same folder when it, or one above it, is renamed. */
void processes_follow_rename(const char *from, const char *to);

/* CLOSED_FILE if the process has no such descriptor. */
struct open_file process_file(const struct process *process, int64_t descriptor);

/* The lowest descriptor that is not open, from `lowest` up, or -EMFILE. */
int process_free_descriptor(const struct process *process, int lowest);

/* Takes over a host descriptor, and returns the guest's. After a failed open, it returns -errno. */
int process_add_file(struct process *process, struct open_file file);

int process_close(struct process *process, int64_t descriptor);

/* `wanted` is -1 for the first that is free, from `lowest` up. */
int process_duplicate(struct process *process, int64_t descriptor, int64_t wanted, int64_t lowest);

#endif
