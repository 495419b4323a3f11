/* Four-level page tables. */
#include "arch/x86.h"

#define ENTRIES 512
#define TOP_LEVEL 3
#define PTE_ADDRESS 0x000FFFFFFFFFF000UL
#define PTE_TAG_SHIFT 52 /* the hardware ignores 7 bits from here */
#define PTE_TAG_MASK 0x7F
#define PTE_TABLE (PTE_PRESENT | PTE_WRITE)

/* boot.S fills in these three. */
_Alignas(PAGE_SIZE) __attribute__((used)) uint64_t x86_kernel_root[ENTRIES];
_Alignas(PAGE_SIZE) __attribute__((used)) uint64_t x86_kernel_half[ENTRIES];
_Alignas(PAGE_SIZE) __attribute__((used)) uint64_t x86_directories[2 * ENTRIES];

static _Alignas(PAGE_SIZE) uint64_t kernel_pages[ENTRIES], device_directory[ENTRIES],
    device_pages[ENTRIES];

static unsigned level_shift(unsigned level)
{
    return 12 + 9 * level;
}

static unsigned entry_index(uintptr_t address, unsigned level)
{
    return address >> level_shift(level) & (ENTRIES - 1);
}

static void *entry_page(uint64_t entry)
{
    return x86_virtual(entry & PTE_ADDRESS);
}

void x86_load_root(void *root)
{
    this_cpu()->root = root;
    X86_WRITE(cr3, x86_physical(root));
}

/* The kernel's image gets small pages, so that each part has only the rights that it needs. */
static void map_kernel_image(void)
{
    for (size_t i = 0; i < ENTRIES; i++) {
        const char *page = x86_virtual(i * PAGE_SIZE);
        uint64_t rights = PTE_WRITE | PTE_NO_EXECUTE;
        if (page >= kernel_text && page < kernel_data)
            rights = page < kernel_constants ? 0 : PTE_NO_EXECUTE;
        kernel_pages[i] = i * PAGE_SIZE | PTE_PRESENT | rights;
    }
    for (enum x86_stack stack = 0; stack < STACKS; stack++)
        kernel_pages[x86_physical(x86_stack(stack).start) / PAGE_SIZE - 1] = 0;
    x86_directories[0] = x86_physical(kernel_pages) | PTE_TABLE;
}

void x86_start_paging(void)
{
    map_kernel_image();
    for (unsigned i = 1; i < 2 * ENTRIES; i++)
        x86_directories[i] |= PTE_NO_EXECUTE;
    x86_kernel_root[0] = x86_kernel_half[0] = 0; /* boot.S's map of low addresses */
    x86_kernel_half[entry_index(DEVICE_AREA, 2)] = x86_physical(device_directory) | PTE_TABLE;
    device_directory[0] = x86_physical(device_pages) | PTE_TABLE;
    x86_load_root(x86_kernel_root);
    X86_WRITE(cr0, CR0_RUNNING);
}

void *x86_map_device(uint64_t physical)
{
    static size_t used;
    device_pages[used] = physical | PTE_TABLE | PTE_UNCACHED | PTE_NO_EXECUTE;
    return (void *)(DEVICE_AREA + PAGE_SIZE * used++);
}

void *arch_physical_memory(uintptr_t address)
{
    return x86_virtual(address);
}

void *arch_kernel_root(void)
{
    return x86_kernel_root;
}

void *arch_create_root(void)
{
    uint64_t *root = arch_kernel.allocate_table();
    if (root)
        root[ENTRIES - 1] = x86_kernel_root[ENTRIES - 1];
    return root;
}

void arch_destroy_root(void *root)
{
    if (root == this_cpu()->root)
        x86_load_root(x86_kernel_root);
    arch_kernel.free_table(root);
}

static uint64_t *find_entry(uint64_t *table, uintptr_t address, bool may_create)
{
    for (unsigned level = TOP_LEVEL; level > 0; level--) {
        uint64_t *entry = &table[entry_index(address, level)];
        if (!*entry) {
            void *fresh = may_create ? arch_kernel.allocate_table() : NULL;
            if (!fresh)
                return NULL;
            *entry = x86_physical(fresh) | PTE_TABLE | PTE_USER;
        }
        table = entry_page(*entry);
    }
    return &table[entry_index(address, 0)];
}

/* Tables that a failure leaves empty go with the next arch_unmap that covers the address. */
bool arch_map(void *root, uintptr_t address, struct arch_mapping mapping)
{
    uint64_t *entry = find_entry(root, address, true);
    if (!entry)
        return false;
    bool was_present = *entry & PTE_PRESENT;
    *entry = x86_physical(mapping.page) | (uint64_t)mapping.tag << PTE_TAG_SHIFT |
             (mapping.rights & ARCH_READ ? PTE_PRESENT : 0) |
             (mapping.rights & ARCH_WRITE ? PTE_WRITE : 0) |
             (mapping.rights & ARCH_RING_3 ? PTE_USER : 0) |
             (mapping.rights & ARCH_EXECUTE ? 0 : PTE_NO_EXECUTE);
    if (was_present)
        __asm__ volatile("invlpg (%0)" : : "r"(address) : "memory");
    return true;
}

/* The rights are not reported: the caller's tag is what they were made from. */
struct arch_mapping arch_lookup(void *root, uintptr_t address)
{
    const uint64_t *entry = find_entry(root, address, false);
    if (!entry || !*entry)
        return (struct arch_mapping){0};
    return (struct arch_mapping){.page = entry_page(*entry),
                                 .tag = *entry >> PTE_TAG_SHIFT & PTE_TAG_MASK};
}

static bool is_empty(const uint64_t *table)
{
    for (unsigned i = 0; i < ENTRIES; i++)
        if (table[i])
            return false;
    return true;
}

/* NOLINTNEXTLINE(misc-no-recursion): one call for each of the four levels. */
static size_t unmap_level(uint64_t *table, unsigned level, uintptr_t start, uintptr_t end,
                          void (*release)(void *))
{
    size_t count = 0;
    for (uintptr_t next; start < end; start = next) {
        next = (start | ((1UL << level_shift(level)) - 1)) + 1;
        if (next - 1 >= end)
            next = end;
        uint64_t *entry = &table[entry_index(start, level)];
        if (!*entry)
            continue;
        void *page = entry_page(*entry);
        if (level == 0) {
            count++;
            if (release)
                release(page);
        } else {
            count += unmap_level(page, level - 1, start, next, release);
            if (!is_empty(page))
                continue;
            arch_kernel.free_table(page);
        }
        *entry = 0;
    }
    return count;
}

size_t arch_unmap(void *root, uintptr_t start, uintptr_t end, void (*release)(void *page))
{
    size_t count = unmap_level(root, TOP_LEVEL, start, end, release);
    if (root == this_cpu()->root || root == x86_kernel_root)
        x86_load_root(this_cpu()->root);
    return count;
}
