/* The end of the machine: a bug in the kernel, or the doing of a kernel-mode program. */
#ifndef BASE_PANIC_H
#define BASE_PANIC_H

#include "base/base.h"

/* Adds the running thread's invocations to the report. The MI layer provides it. */
extern void (*panic_report_thread)(void);

COLD _Noreturn void panic(const char *message);

/* The same for an exception in the kernel, with the registers that it stopped. */
COLD _Noreturn void panic_at(const char *what, uintptr_t address, const struct arch_context *where);

#endif
