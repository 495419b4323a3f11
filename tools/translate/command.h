/* `remi translate`, and the same for the MI files among a compiler's arguments. */
#ifndef TOOLS_TRANSLATE_COMMAND_H
#define TOOLS_TRANSLATE_COMMAND_H

#include "qemu/host/words.h"

#include <stdbool.h>

int translate_command(int argc, char **argv);

/* Whether its name ends with .mi or .emi, in any case. */
bool is_mi_source(const char *path);

/*
 * Replaces each MI file with its C, in a folder that is removed at exit. After a mistake in any of
 * them, it exits. False if there was none to replace.
 */
bool translate_arguments(struct words *arguments);
void translate_remove_files(void);

#endif
