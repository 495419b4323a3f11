/* Reading one token from one file (scanner.c), for lexer.c, which also follows the directives. */
#ifndef TOOLS_TRANSLATE_SCANNER_H
#define TOOLS_TRANSLATE_SCANNER_H

#include "translate/unit.h"

struct scanner {
    struct unit *unit;
    struct position at;
    bool is_quiet; /* it is in text that a directive leaves out, where nothing is a mistake */
};

struct scanner scanner_open(struct unit *unit, const struct source *source);
struct token scan_token(struct scanner *scanner);

/* The name of a file, in its own case, with or without quotes. */
struct token scan_path(struct scanner *scanner);

#endif
