/* A process's pages: which there are, what each mode may do with them, and giving them memory. */
#include "core/space.h"
#include "core/stacks.h"
#include "vax/vax.h"

#define OWNER_SHIFT 5
#define BYTES_BETWEEN_STOPS (4 << 20)

#define VAX_CODE_MASK 15
#define VAX_RESERVED_CODE 1

struct vax_protection {
    uint8_t readers, writers; /* how many modes may, counting outward from the kernel */
};

/* What each of the VAX's page protection codes lets each mode do (VAX-1). */
static struct vax_protection vax_protection(unsigned code)
{
    static const struct vax_protection codes[VAX_CODE_MASK + 1] = {
        [VAX_NA] = {0, 0},   [VAX_KW] = {1, 1},   [VAX_KR] = {1, 0}, [VAX_UW] = {4, 4},
        [VAX_EW] = {2, 2},   [VAX_ERKW] = {2, 1}, [VAX_ER] = {2, 0}, [VAX_SW] = {3, 3},
        [VAX_SREW] = {3, 2}, [VAX_SRKW] = {3, 1}, [VAX_SR] = {3, 0}, [VAX_URSW] = {4, 3},
        [VAX_UREW] = {4, 2}, [VAX_URKW] = {4, 1}, [VAX_UR] = {4, 0},
    };
    return codes[code & VAX_CODE_MASK];
}

unsigned space_private_code(unsigned mode, bool is_writable)
{
    static const uint8_t codes[VAX_MODES][2] = {
        {VAX_KR, VAX_KW}, {VAX_ER, VAX_EW}, {VAX_SR, VAX_SW}, {VAX_UR, VAX_UW}};
    return codes[mode][is_writable];
}

/* What a space has, or is willing to have, at an address. */
struct page {
    char *bytes; /* null for a page of a stack that nothing has touched yet */
    struct page_rights rights;
    bool is_reserve;
};

/* Code never runs in a mode more privileged than its owner, who could have written it. */
static unsigned rights_in(struct page_rights rights, unsigned mode)
{
    struct vax_protection protection = vax_protection(rights.code);
    if (mode >= protection.readers)
        return 0;
    return ARCH_READ | (mode < protection.writers ? ARCH_WRITE : 0) |
           ((rights.code & VAX_EXECUTE) && mode >= rights.owner ? ARCH_EXECUTE : 0) |
           (mode == VAX_KERNEL ? 0 : ARCH_RING_3);
}

static APART bool map(struct space *space, unsigned mode, uintptr_t address, struct page page)
{
    unsigned tag = page.rights.code | page.rights.owner << OWNER_SHIFT;
    return arch_map(space->roots[mode], address,
                    (struct arch_mapping){page.bytes, rights_in(page.rights, mode), tag});
}

/* A stack's reserve is outside the quota, so that running out of it can be handled. */
static APART bool give_memory(struct space *space, uintptr_t address, struct page *page)
{
    if (!page->is_reserve && space->pages >= space->page_quota)
        return false;
    page->bytes = page_allocate_zeroed(page->is_reserve ? URGENT : ORDINARY);
    if (!page->bytes)
        return false;
    if (!map(space, VAX_USER, address, *page)) {
        pages_free(page->bytes);
        return false;
    }
    space->pages++;
    return true;
}

/* These two return the ID of the exception for touching an address that has no page. */

static uint16_t find_stack_page(const struct space *space, uintptr_t address, struct page *page)
{
    uintptr_t slot = (address - STACKS_START) / STACK_SLOT_SIZE;
    if (slot >= REMI_THREADS_MAX || !bitmap_has(space->stack_slots, (unsigned)slot))
        return MI_SPACE_ADDRESSING;
    unsigned mode = stack_mode_at(address);
    struct stack stack = stack_of((unsigned)slot, mode);
    unsigned execute = mode == VAX_USER && space->has_executable_stack ? VAX_EXECUTE : 0;
    *page = (struct page){NULL,
                          {(uint8_t)(space_private_code(mode, true) | execute), (uint8_t)mode},
                          address < stack.reserve_top};
    if (address >= stack.limit || (page->is_reserve && address >= stack.reserve_limit))
        return 0;
    return address >= stack.reserve_limit - STACK_GUARD_SIZE ? MI_STACK_OVERFLOW
                                                             : MI_SPACE_ADDRESSING;
}

static uint16_t find_page(const struct space *space, uintptr_t address, struct page *page)
{
    struct arch_range interrupt_stack = arch_interrupt_stack();
    if (address < PAGE_SIZE)
        return MI_POINTER_DOES_NOT_EXIST;
    if (address >= (uintptr_t)interrupt_stack.start && address < (uintptr_t)interrupt_stack.end) {
        *page = (struct page){(char *)round_down(address, PAGE_SIZE), {VAX_KW, VAX_KERNEL}, false};
        return 0;
    }
    if (address >= ARCH_PROGRAM_LIMIT)
        return address >= ARCH_KERNEL_HALF ? MI_PROTECTION : MI_SPACE_ADDRESSING;
    struct arch_mapping mapping = arch_lookup(space->roots[VAX_USER], address);
    if (!mapping.page)
        return find_stack_page(space, address, page);
    *page = (struct page){
        mapping.page,
        {mapping.tag & ((1 << OWNER_SHIFT) - 1), (uint8_t)(mapping.tag >> OWNER_SHIFT)},
        false};
    return 0;
}

static uint16_t check_rights(struct page_rights rights, unsigned mode, enum mi_access access)
{
    unsigned held = rights_in(rights, mode);
    if (!(held & ARCH_READ) || (access == MI_ACCESS_EXECUTE && !(held & ARCH_EXECUTE)))
        return MI_PROTECTION;
    if (access == MI_ACCESS_WRITE && !(held & ARCH_WRITE))
        return vax_protection(rights.code).writers ? MI_PROTECTION : MI_LITERAL_CHANGED;
    return 0;
}

static struct fault reach(struct space *space, uintptr_t address, unsigned mode,
                          enum mi_access access, struct page *page, bool needs_memory)
{
    uint16_t id = find_page(space, address, page);
    if (id == MI_STACK_OVERFLOW && page->rights.owner < mode)
        id = MI_PROTECTION;
    if (!id)
        id = check_rights(page->rights, mode, access);
    if (!id && needs_memory && !page->bytes && !give_memory(space, address, page))
        id = MI_STORAGE_QUOTA;
    if (!id)
        return NO_FAULT;
    bool is_protection = id == MI_PROTECTION || id == MI_LITERAL_CHANGED;
    return (struct fault){id, is_protection ? SCB_ACCESS_VIOLATION : SCB_TRANSLATION, access, 0,
                          address};
}

struct fault space_touch(struct space *space, uintptr_t address, unsigned mode,
                         enum mi_access access, char **byte)
{
    struct page page;
    TRY(reach(space, address, mode, access, &page, byte));
    if (byte)
        *byte = page.bytes + address % PAGE_SIZE;
    return NO_FAULT;
}

struct fault space_resolve(struct space *space, uintptr_t address, unsigned mode,
                           enum mi_access access)
{
    struct page page;
    TRY(reach(space, address, mode, access, &page, true));
    return map(space, mode, address, page) ? NO_FAULT : OUT_OF_MEMORY;
}

unsigned space_code_mode(struct space *space, uintptr_t address)
{
    struct page page;
    if (find_page(space, address, &page) || !(page.rights.code & VAX_EXECUTE))
        return VAX_MODES;
    return vax_protection(page.rights.code).readers - 1U;
}

static void forget_in_inner_roots(struct space *space, uintptr_t start, uintptr_t end)
{
    for (unsigned mode = VAX_KERNEL; mode < VAX_USER; mode++)
        if (space->roots[mode])
            arch_unmap(space->roots[mode], start, end, NULL);
}

int space_protect(struct space *space, uintptr_t start, size_t size, uintptr_t code, unsigned mode)
{
    if (start % PAGE_SIZE || code > (VAX_CODE_MASK | VAX_EXECUTE) ||
        (code & VAX_CODE_MASK) == VAX_RESERVED_CODE)
        return -REMI_EINVAL;
    if (start > ARCH_PROGRAM_LIMIT || size > ARCH_PROGRAM_LIMIT - start)
        return -REMI_EFAULT;
    uintptr_t end = round_up(start + size, PAGE_SIZE);
    struct page page;
    for (uintptr_t address = start; address < end; address += PAGE_SIZE) {
        if (find_page(space, address, &page))
            return -REMI_EFAULT;
        if (page.rights.owner < mode)
            return -REMI_EPERM;
        if (!page.bytes && !give_memory(space, address, &page))
            return -REMI_ENOMEM;
    }
    for (uintptr_t address = start; address < end; address += PAGE_SIZE) {
        find_page(space, address, &page);
        page.rights.code = (uint8_t)code;
        map(space, VAX_USER, address, page);
    }
    forget_in_inner_roots(space, start, end);
    return 0;
}

void space_remove(struct space *space, uintptr_t start, uintptr_t end)
{
    forget_in_inner_roots(space, start, end);
    space->pages -= arch_unmap(space->roots[VAX_USER], start, end, pages_free);
}

bool space_has_room(const struct space *space, size_t pages)
{
    return pages <= memory_counts.free_pages && space->pages + pages <= space->page_quota;
}

bool space_add(struct space *space, uintptr_t start, uintptr_t end, struct page_rights rights)
{
    if (!space_has_room(space, (end - start) / PAGE_SIZE))
        return false;
    for (uintptr_t address = start; address < end; address += PAGE_SIZE) {
        if (address != start && address % BYTES_BETWEEN_STOPS == 0)
            vax_heed_stop();
        if (!give_memory(space, address, &(struct page){.rights = rights})) {
            space_remove(space, start, address + PAGE_SIZE);
            return false;
        }
    }
    return true;
}

/* The heap's pages are given at once, so that running out shows as a null from malloc. */
int64_t space_move_break(struct space *space, int64_t bytes)
{
    uintptr_t before = space->heap_end, after = before + (uintptr_t)bytes;
    if (after < space->heap_start || after > STACKS_START)
        return -REMI_ENOMEM;
    uintptr_t old_end = round_up(before, PAGE_SIZE), new_end = round_up(after, PAGE_SIZE);
    if (new_end < old_end)
        space_remove(space, new_end, old_end);
    else if (new_end > old_end &&
             !space_add(space, old_end, new_end, (struct page_rights){VAX_UW, VAX_USER}))
        return -REMI_ENOMEM;
    space->heap_end = after;
    return (int64_t)before;
}

/* It goes on from the last mapping and round again, so an unmapped address is not soon reused. */
uintptr_t space_find_room(struct space *space, size_t size)
{
    size_t free = 0; /* the bytes in a row up to the end of the page at `offset` */
    for (size_t looked_at = 0; looked_at < REMI_MAPPINGS_SIZE + size; looked_at += PAGE_SIZE) {
        size_t offset = (space->next_mapping + looked_at) % REMI_MAPPINGS_SIZE;
        if (arch_lookup(space->roots[VAX_USER], REMI_MAPPINGS_START + offset).page)
            free = 0;
        else
            free = offset == 0 ? PAGE_SIZE : free + PAGE_SIZE;
        if (free == size) {
            space->next_mapping = offset + PAGE_SIZE;
            return REMI_MAPPINGS_START + space->next_mapping - size;
        }
    }
    return 0;
}

/* User mode's root comes first, since space_destroy has nothing to do without it. */
bool space_create(struct space *space, size_t page_quota)
{
    space->page_quota = page_quota;
    for (unsigned mode = VAX_MODES; mode--;) {
        space->roots[mode] = arch_create_root();
        if (!space->roots[mode])
            return false;
    }
    return true;
}

void space_destroy(struct space *space)
{
    if (space->roots[VAX_USER])
        space_remove(space, 0, ARCH_PROGRAM_LIMIT);
    for (unsigned mode = 0; mode < VAX_MODES; mode++) {
        if (space->roots[mode])
            arch_destroy_root(space->roots[mode]);
        space->roots[mode] = NULL;
    }
}
