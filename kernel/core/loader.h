/* Fills a new process's address space from an image. */
#ifndef CORE_LOADER_H
#define CORE_LOADER_H

#include "core/process.h"

/* Why a process could not start. An error of 0 means that it could. */
struct start_failure {
    enum remi_error error;
    const char *text;
};

#define STARTED ((struct start_failure){0, NULL})
#define BAD_IMAGE(why) ((struct start_failure){REMI_ENOEXEC, why})
#define LACKS_PRIVILEGE                 \
    ((struct start_failure){REMI_EPERM, \
                            "it has kernel-mode parts, which load only with --privileged"})
#define NO_MEMORY_TO_START               \
    ((struct start_failure){REMI_ENOMEM, \
                            "the program does not fit in memory; try a larger --memory"})

/* Image 0, when there is no host to read it from. */
extern struct arch_range loader_boot_image;

struct start_failure loader_load(struct process *process, uintptr_t *entry);

#endif
