/* What a build system asks the compiler about where libraries are. */
#ifndef TOOLS_CC_QUESTIONS_H
#define TOOLS_CC_QUESTIONS_H

#include "qemu/host/words.h"

#include <stdbool.h>

/* If gcc's command has such a question, prints the answer. False leaves the command to gcc. */
bool questions_answer(const struct words *command);

#endif
