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

/* These are for a trap's operands, and have the current mode's rights. */
struct fault operand_read(void *to, uintptr_t from, size_t size);
struct fault operand_write(uintptr_t to, const void *from, size_t size);
struct fault operand_check_writable(uintptr_t address, size_t size);

COLD uint64_t word_read_slowly(unsigned mode, uintptr_t from);

/* A word of the running process as `mode` would read it, or 0 if it could not. */
static ALWAYS_INLINE uint64_t word_as_seen_by(unsigned mode, uintptr_t address)
{
    uint64_t word;
    return likely(arch_try_read_word(mode, &word, address)) ? word
                                                            : word_read_slowly(mode, address);
}

#endif
