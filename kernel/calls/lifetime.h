/* Making threads and processes, and taking them apart. */
#ifndef MI_LIFETIME_H
#define MI_LIFETIME_H

#include "mi/state.h"

/* A thread of the running process, whose base entry runs the image's start_thread(word). */
struct start_failure mi_start_thread(uintptr_t word, uint32_t *id);

struct mi_process_plan {
    struct process *parent; /* null for the first */
    uint32_t image;
    size_t page_quota;
    const char *strings;
    size_t strings_size, argument_count;
};

struct start_failure mi_start_process(const struct mi_process_plan *plan, uint32_t *id);

/* These end the running one at once: nothing more of it runs. The last thread takes its process. */
void mi_stop_thread(void);
void mi_stop_process(int status);

#endif
