/* What the stubs in entry.S call. All of it runs in a thread's base entry. */
#ifndef LIB_START_H
#define LIB_START_H

#define ENDING_FAILURE 2

#ifndef __ASSEMBLER__

#include <remi/services.h>
#include <stddef.h>

_Static_assert(ENDING_FAILURE == REMI_END_FAILURE, "assembly cannot read the enumeration");

/* `stack` is as Linux gave it: the count of arguments, and then the arguments. Below it, two words
 * are free. */
_Noreturn void __remi_leave_linux(const char **stack);

void __remi_set_up_thread(void **base);
_Noreturn void __remi_run_main(char *strings, size_t size, int argument_count);
_Noreturn void __remi_run_thread(void *thread);
_Noreturn void __remi_finish(enum remi_ending ending, int status);

#endif
#endif
