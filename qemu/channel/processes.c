/* Keeps each guest process's descriptors and current folder. */
#include "qemu/channel/processes.h"

#include "qemu/channel/granted_folders.h"
#include "qemu/host/text.h"

#include <errno.h>
#include <fcntl.h>
#include <remi/services.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static struct process processes[REMI_PROCESSES_MAX];
static size_t used; /* no entry past these has ever held a process */

static struct process *entry_with(uint32_t id)
{
    for (size_t i = 0; i < used; i++)
        if (processes[i].id == id)
            return &processes[i];
    return NULL;
}

struct process *processes_find(uint32_t id)
{
    return id ? entry_with(id) : NULL;
}

static char *first_folder(const struct process *parent)
{
    if (parent)
        return parent->folder ? text_copy(parent->folder) : NULL;
    char *folder = getcwd(NULL, 0);
    if (folder && strcmp(folder, "/") == 0)
        folder[0] = '\0';
    return folder;
}

int processes_add(int64_t id, uint32_t parent_id)
{
    const struct process *parent = processes_find(parent_id);
    if (id < 1 || id > UINT32_MAX || processes_find(id) || (parent_id && !parent))
        return -EINVAL;
    struct process *process = entry_with(0);
    if (!process && used == REMI_PROCESSES_MAX)
        return -EAGAIN;
    if (!process)
        process = &processes[used++];
    *process = (struct process){.id = id, .folder = first_folder(parent)};
    memset(process->files, -1, sizeof process->files);
    for (int i = 0; i <= STDERR_FILENO; i++) {
        process->files[i] = fcntl(parent ? parent->files[i] : i, F_DUPFD_CLOEXEC, 0);
        if (process->files[i] < 0 && errno != EBADF) {
            processes_remove(id);
            return -ENFILE;
        }
    }
    return 0;
}

void processes_remove(uint32_t id)
{
    struct process *process = processes_find(id);
    if (!process)
        return;
    for (int i = 0; i < REMI_FILES_MAX; i++)
        process_close(process, i);
    free(process->folder);
    process->folder = NULL;
    process->id = 0;
}

void processes_remove_all(void)
{
    for (size_t i = 0; i < used; i++)
        processes_remove(processes[i].id);
}

void processes_follow_rename(const char *from, const char *to)
{
    for (size_t i = 0; i < used; i++) {
        char *old = processes[i].folder;
        if (!old || !folders_is_within(old, from))
            continue;
        bool fits = strlen(to) + strlen(old) - strlen(from) < PATH_MAX;
        processes[i].folder = fits ? text_format("%s%s", to, old + strlen(from)) : NULL;
        free(old);
    }
}

int process_file(const struct process *process, int64_t descriptor)
{
    return descriptor >= 0 && descriptor < REMI_FILES_MAX ? process->files[descriptor] : -1;
}

int process_free_descriptor(const struct process *process)
{
    for (int i = 0; i < REMI_FILES_MAX; i++)
        if (process->files[i] < 0)
            return i;
    return -EMFILE;
}

int process_close(struct process *process, int64_t descriptor)
{
    int file = process_file(process, descriptor);
    if (file < 0)
        return -EBADF;
    process->files[descriptor] = -1;
    return close(file) == 0 ? 0 : -errno;
}

int process_duplicate(struct process *process, int64_t descriptor, int64_t wanted)
{
    int file = process_file(process, descriptor);
    if (file < 0 || wanted < -1 || wanted >= REMI_FILES_MAX)
        return -EBADF;
    int target = wanted < 0 ? process_free_descriptor(process) : (int)wanted;
    if (target < 0 || target == descriptor)
        return target;
    int copy = fcntl(file, F_DUPFD_CLOEXEC, 0);
    if (copy < 0)
        return -errno;
    process_close(process, target);
    process->files[target] = copy;
    return target;
}
