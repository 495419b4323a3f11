/* Looking a name up where it is used, and saying so if it is the wrong kind of thing. */
#ifndef TOOLS_TRANSLATE_NAMES_H
#define TOOLS_TRANSLATE_NAMES_H

#include "translate/unit.h"

#define KIND(kind) (1U << (kind))
#define HAS_STORAGE (KIND(SCALAR) | KIND(POINTER) | KIND(RECORD))

/* These give null once there has been an error, here or where it is declared. */
struct object *find_name(struct unit *unit, const struct token *name, unsigned kinds,
                         const char *wanted);
struct object *find_pointer(struct unit *unit, const struct token *name, enum pointer_kind kind);

/* As in "a label" or "PKD(7,2)". */
const char *describe_object(struct unit *unit, const struct object *object);
const char *pointer_noun(enum pointer_kind kind);
void report_wrong_kind(struct unit *unit, const struct token *token, const struct object *object,
                       const char *wanted);

/* Notes that control can jump there. False, with an error, if there is no such instruction. */
bool mark_target(struct unit *unit, const struct token *token, int64_t instruction);

#endif
