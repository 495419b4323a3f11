/*
 * A Remi program is an x86-64 ELF file, so Linux will start it, and test scripts often ask it to.
 * It then hands itself to the command in REMI_EMULATOR, or says what it is. Nothing of the library
 * works here, so a shell does both.
 */
#include "start/start.h"

#include <remi/trap.h>

#define LINUX_EXECVE 59
#define LINUX_EXIT 60
#define LINUX_AT_EXECFN 31 /* the path that the program was started by */
#define CANNOT_EXECUTE 126

static const char script[] =
    "[ -z \"$REMI_EMULATOR\" ] || eval exec \"$REMI_EMULATOR\" '\"$0\" \"$@\"';"
    "printf \"%s is a program for Remi: run it with remi exec,"
    " or set REMI_EMULATOR='remi exec'\\n\" \"$0\" >&2; exit 126";

/* Linux's auxiliary vector, pairs of a key and a value, follows the environment. */
static const char *program_path(const char *const *environment, const char *otherwise)
{
    while (*environment)
        environment++;
    for (const char *const *pair = environment + 1; pair[0]; pair += 2)
        if ((uintptr_t)pair[0] == LINUX_AT_EXECFN)
            return pair[1];
    return otherwise;
}

void __remi_leave_linux(const char **stack)
{
    const char **arguments = stack + 1, **environment = arguments + (uintptr_t)stack[0] + 1;
    const char **shell = arguments - 3;
    shell[0] = "/bin/sh";
    shell[1] = "-c";
    shell[2] = script;
    arguments[0] = program_path(environment, arguments[0]);
    remi_trap3(LINUX_EXECVE, (uintptr_t)shell[0], (uintptr_t)shell, (uintptr_t)environment);
    for (;;)
        remi_trap1(LINUX_EXIT, CANNOT_EXECUTE);
}
