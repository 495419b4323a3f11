/* What the host keeps for each guest process. Errors are negative errno values. */
#ifndef QEMU_CHANNEL_PROCESSES_H
#define QEMU_CHANNEL_PROCESSES_H

#include <remi/files.h>
#include <stdbool.h>

struct process {
    uint32_t id;               /* 0 for a free entry */
    char *folder;              /* the current one, as folders_find takes it */
    int files[REMI_FILES_MAX]; /* host descriptors, or -1 */
};

/* It gets its parent's folder and first three descriptors; with parent 0, the command's. */
int processes_add(int64_t id, uint32_t parent);

/* Null if there is none. */
struct process *processes_find(uint32_t id);

void processes_remove(uint32_t id);
void processes_remove_all(void);

/* Keeps each current folder the same folder when it, or one above it, is renamed. */
void processes_follow_rename(const char *from, const char *to);

/* The host descriptor behind a guest's, or -1, with which any system call fails with EBADF. */
int process_file(const struct process *process, int64_t descriptor);

/* The lowest descriptor that is not open, or -EMFILE. */
int process_free_descriptor(const struct process *process);

int process_close(struct process *process, int64_t descriptor);

/* `wanted` is -1 for the lowest that is free. */
int process_duplicate(struct process *process, int64_t descriptor, int64_t wanted);

#endif
