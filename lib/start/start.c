/* From a thread's first instruction to its first program. */
#include "start/start.h"

#include <mi.h>
#include <string.h>
#include <unistd.h>

#include "signals/signals.h"
#include "system/system.h"
#include "threads/locks.h"
#include "threads/thread.h"

/* From the link script. The sizes are the symbols' addresses. */
extern const char __remi_tls_image[], __remi_tls_image_size[], __remi_tls_size[];
extern void (*const __remi_constructors[])(int, char **, char **);
extern void (*const __remi_constructors_end[])(int, char **, char **);

int main(int argc, char **argv);

/* Fills the thread-local data that ends at `base`, and makes that the FS base. */
void __remi_set_up_thread(void **base)
{
    char *data = (char *)base - (size_t)__remi_tls_size;
    size_t given = (size_t)__remi_tls_image_size;
    memcpy(data, __remi_tls_image, given);
    memset(data + given, 0, (size_t)__remi_tls_size - given);
    *base = base;

    /* C would reach the lock state through FS, which is not set yet. */
    long offset;
    __asm__("mov $__remi_held_locks@tpoff, %0" : "=r"(offset));
    remi_trap2(TRAP_THREAD_SETUP, (uintptr_t)base, (uintptr_t)base + offset);
}

static size_t count_strings(const char *strings, size_t size)
{
    size_t count = 0;
    for (size_t at = 0; at < size; at++)
        count += strings[at] == '\0';
    return count;
}

/* Points a list, ended by null, at `count` strings. Returns what follows them. */
static char *list_strings(char **list, char *strings, size_t count)
{
    for (size_t index = 0; index < count; index++) {
        list[index] = strings;
        strings += strlen(strings) + 1;
    }
    list[count] = NULL;
    return strings;
}

void __remi_run_main(char *strings, size_t size, int argument_count)
{
    size_t count = count_strings(strings, size);
    char *arguments[count + 2];
    environ = arguments + argument_count + 1;
    list_strings(environ, list_strings(arguments, strings, argument_count), count - argument_count);
    __remi_started = read_clock(REMI_CLOCK_MONOTONIC);
    _remi_start_signals(0);

    for (size_t index = 0; __remi_constructors + index != __remi_constructors_end; index++)
        __remi_constructors[index](argument_count, arguments, environ);

    int status = 0;
    mi_first_program_(main, argument_count, arguments, environ, &status);
    __remi_finish(REMI_END_EXIT, status);
}

/* The first invocation of every other thread. */
static int thrd_start(struct __remi_thread *thread)
{
    return thread->function(thread->argument);
}
MI_DESCRIBE(thrd_start);

void __remi_run_thread(void *thread)
{
    int result = 0;
    __remi_self = thread;
    _remi_start_signals(__remi_self->first_blocked);
    mi_first_program_(thrd_start, thread, 0, 0, &result);
    __remi_finish(REMI_END_THREAD, result);
}
