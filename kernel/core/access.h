/* Reading and writing a program's memory, with a mode's rights. A write is all or nothing. */
#ifndef CORE_ACCESS_H
#define CORE_ACCESS_H

#include "arch/inline.h"
#include "core/thread.h"

/* These go through the page tables by hand, so they work for any space and mode. */
struct fault space_check(struct space *space, unsigned mode, uintptr_t address, size_t size,
                         enum mi_access access);
struct fault space_read(struct space *space, unsigned mode, void *to, uintptr_t from, size_t size);
struct fault space_write(struct space *space, unsigned mode, uintptr_t to, const void *from,
                         size_t size);

/* As space_check, but it gives no stack any memory. */
bool space_probe(struct space *space, unsigned mode, uintptr_t address, size_t size,
                 enum mi_access access);

/*
 * These are for a trap's operands, before it has changed the current context. The issuer's root is
 * still in use then, so the MMU does the checking, and only a fault takes the long way.
 */
struct fault operand_read(void *to, uintptr_t from, size_t size);
struct fault operand_write(uintptr_t to, const void *from, size_t size);
struct fault operand_check_writable(uintptr_t address, size_t size);

#endif
