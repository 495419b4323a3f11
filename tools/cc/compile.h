/* The cross compiler, aimed at Remi's sysroot. */
#ifndef TOOLS_CC_COMPILE_H
#define TOOLS_CC_COMPILE_H

#include "qemu/host/words.h"

#include <stdbool.h>

/* `remi cc`: the command becomes the compiler. `arguments` ends with a null. */
_Noreturn void compile_command(char **arguments);

/* Compiles and links into a file with no name, and returns it open. A dry run only prints how. */
int compile_program(const struct words *arguments, bool is_dry_run);

#endif
