/*
 * Processes, and what the kernel can tell of itself. As in <vax.h>, a function that can fail
 * returns a negative error number, such as -ENOENT, and leaves errno alone.
 */
#ifndef REMI_H
#define REMI_H

#include <remi/services.h>
#include <remi/trap.h>
#include <stddef.h>

/*
 * Starts the linked program at `path`, or this same program if that is null, and returns its
 * process ID. `arguments` is its argv, ended by null, and it gets this process's environment.
 * `quota` limits its memory in bytes; 0 gives it the same limit as this process.
 */
long remi_start_process(const char *path, const char *const arguments[], size_t quota);

/* Waits for a process that this one started, and says how it ended. Returns 0. */
int remi_wait_process(long process, struct remi_process_end *end);

REMI_INLINE long remi_process_id(void)
{
    return remi_trap0(TRAP_PROCESS_ID);
}

/* The ID that traces show, and that vax_request_ast takes. */
REMI_INLINE long remi_thread_id(void)
{
    return remi_trap0(TRAP_THREAD_ID);
}

/* Lowers the limit on this process's memory. Returns 0. */
REMI_INLINE int remi_set_quota(size_t bytes)
{
    return (int)remi_trap1(TRAP_SET_QUOTA, bytes);
}

REMI_INLINE struct remi_statistics remi_statistics(void)
{
    struct remi_statistics statistics = {0};
    remi_trap1(TRAP_STATISTICS, (uintptr_t)&statistics);
    __asm__("" : "+m"(statistics)); /* a static analyser cannot see that the trap wrote it */
    return statistics;
}

/*
 * Makes the kernel's nth allocation from now fail, or none for 0. Returns what was left of the
 * count before, so 0 says that the failure happened. It needs --privileged.
 */
REMI_INLINE long remi_fail_allocation(unsigned long n)
{
    return remi_trap1(TRAP_FAIL_ALLOCATION, n);
}

/* RDTSC. Under --deterministic, a tick is one guest instruction. */
REMI_INLINE uint64_t remi_ticks(void)
{
    return __builtin_ia32_rdtsc();
}

#endif
