/*
 * Reading and writing a program's memory, with a mode's rights. The MMU is tried first where it can
 * be (see arch/inline.h). Otherwise, and to learn why it refused, the page tables are walked by
 * hand.
 */
#include "core/thread.h"

static size_t rest_of_page(uintptr_t address)
{
    return PAGE_SIZE - address % PAGE_SIZE;
}

/* A range that would wrap meets an address that nobody may touch first. */
static struct fault touch_each_page(struct space *space, unsigned mode, uintptr_t address,
                                    size_t size, enum mi_access access, char **byte)
{
    for (size_t part; size; address += part, size -= part) {
        part = smaller(size, rest_of_page(address));
        TRY(space_touch(space, address, mode, access, byte));
    }
    return NO_FAULT;
}

APART struct fault space_check(struct space *space, unsigned mode, uintptr_t address, size_t size,
                               enum mi_access access)
{
    char *byte;
    return touch_each_page(space, mode, address, size, access, &byte);
}

bool space_probe(struct space *space, unsigned mode, uintptr_t address, size_t size,
                 enum mi_access access)
{
    return !touch_each_page(space, mode, address, size, access, NULL).id;
}

static struct fault copy(struct space *space, unsigned mode, uintptr_t address, char *buffer,
                         size_t size, enum mi_access access)
{
    for (size_t part; size; address += part, buffer += part, size -= part) {
        char *bytes;
        part = smaller(size, rest_of_page(address));
        TRY(space_touch(space, address, mode, access, &bytes));
        if (access == MI_ACCESS_WRITE)
            memcpy(bytes, buffer, part);
        else
            memcpy(buffer, bytes, part);
    }
    return NO_FAULT;
}

APART struct fault space_read(struct space *space, unsigned mode, void *to, uintptr_t from,
                              size_t size)
{
    return copy(space, mode, from, to, size, MI_ACCESS_READ);
}

APART struct fault space_write(struct space *space, unsigned mode, uintptr_t to, const void *from,
                               size_t size)
{
    if (size > rest_of_page(to))
        TRY(space_check(space, mode, to, size, MI_ACCESS_WRITE));
    return copy(space, mode, to, (char *)from, size, MI_ACCESS_WRITE);
}

struct fault operand_read(void *to, uintptr_t from, size_t size)
{
    if (likely(arch_try_read(vax_current_mode(), to, from, size)))
        return NO_FAULT;
    return space_read(current_space(), vax_current_mode(), to, from, size);
}

/* A page has the same rights throughout, so one word of each tells. */
struct fault operand_check_writable(uintptr_t address, size_t size)
{
    for (size_t done = 0; done < size; done += rest_of_page(address + done))
        if (!arch_is_writable(vax_current_mode(), round_down(address + done, sizeof(uint64_t))))
            return space_check(current_space(), vax_current_mode(), address, size, MI_ACCESS_WRITE);
    return NO_FAULT;
}

/* Within one page, the first store faults if any does. */
struct fault operand_write(uintptr_t to, const void *from, size_t size)
{
    if (unlikely(size > rest_of_page(to)))
        TRY(operand_check_writable(to, size));
    if (likely(arch_try_write(vax_current_mode(), to, from, size)))
        return NO_FAULT;
    return space_write(current_space(), vax_current_mode(), to, from, size);
}

uint64_t word_read_slowly(unsigned mode, uintptr_t from)
{
    uint64_t word;
    return space_read(current_space(), mode, &word, from, sizeof word).id ? 0 : word;
}
