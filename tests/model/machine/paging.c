/* The fake machine's memory. A root is a sorted list of mappings. */
#include "arch/inline.h"
#include "machine.h"
#include <sanitizer/asan_interface.h>
#include <sanitizer/lsan_interface.h>
#include <stdlib.h>
#include <sys/mman.h>

#define MEMORY_SIZE (16UL << 20)

struct root {
    size_t count;
    struct entry {
        uintptr_t address;
        struct arch_mapping mapping;
    } * entries;
};

char *machine_kernel_area;

static char *memory;
static struct root kernel_root;

static char *reserve(size_t size)
{
    char *start = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (start == MAP_FAILED)
        abort();
    return start;
}

void arch_start_machine(uint64_t loader_information, struct arch_boot *boot)
{
    memory = reserve(MEMORY_SIZE);
    machine_kernel_area = reserve(ARCH_KERNEL_AREA_SIZE);
    __lsan_register_root_region(memory, MEMORY_SIZE);
    *boot = (struct arch_boot){.memory = {{memory + PAGE_SIZE, memory + MEMORY_SIZE}},
                               .memory_count = 1,
                               .image = *(const struct arch_range *)loader_information};
    this_cpu()->root = &kernel_root;
}

void *arch_physical_memory(uintptr_t address)
{
    return memory + address;
}

void *arch_kernel_root(void)
{
    return &kernel_root;
}

void *arch_create_root(void)
{
    return arch_kernel.allocate_table();
}

void arch_destroy_root(void *root)
{
    struct root *list = root;
    if (list->count)
        abort();
    if (root == this_cpu()->root)
        this_cpu()->root = &kernel_root;
    free(list->entries);
    arch_kernel.free_table(root);
}

/* The index of the first entry at or above the address. */
static size_t place_of(const struct root *root, uintptr_t address)
{
    size_t low = 0, high = root->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (root->entries[middle].address < address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static struct arch_mapping *find(const struct root *root, uintptr_t address)
{
    size_t at = place_of(root, address -= address % PAGE_SIZE);
    return at < root->count && root->entries[at].address == address ? &root->entries[at].mapping
                                                                    : NULL;
}

/* The kernel uses its area's addresses directly, so ASan stands in for the MMU there. */
static void open_area_page(uintptr_t address, const void *contents)
{
    ASAN_UNPOISON_MEMORY_REGION((void *)address, PAGE_SIZE);
    memcpy((void *)address, contents, PAGE_SIZE);
    if (!find(&kernel_root, address + PAGE_SIZE))
        ASAN_POISON_MEMORY_REGION((char *)address + PAGE_SIZE, PAGE_SIZE);
}

bool arch_map(void *root, uintptr_t address, struct arch_mapping mapping)
{
    struct root *list = root;
    address -= address % PAGE_SIZE;
    size_t at = place_of(root, address);
    if (!find(root, address)) {
        if (list->count % 32 == 0)
            list->entries = reallocarray(list->entries, list->count + 32, sizeof *list->entries);
        __builtin_memmove(list->entries + at + 1, list->entries + at,
                          (list->count++ - at) * sizeof *list->entries);
    }
    list->entries[at] = (struct entry){address, mapping};
    if (root == &kernel_root)
        open_area_page(address, mapping.page);
    return true;
}

struct arch_mapping arch_lookup(void *root, uintptr_t address)
{
    const struct arch_mapping *mapping = find(root, address);
    return mapping ? (struct arch_mapping){mapping->page, 0, mapping->tag}
                   : (struct arch_mapping){0};
}

size_t arch_unmap(void *root, uintptr_t start, uintptr_t end, void (*release)(void *page))
{
    struct root *list = root;
    size_t first = place_of(root, start), last = place_of(root, end);
    for (size_t at = first; at < last; at++) {
        if (release)
            release(list->entries[at].mapping.page);
        if (root == &kernel_root)
            ASAN_POISON_MEMORY_REGION((void *)list->entries[at].address, PAGE_SIZE);
    }
    if (first < last)
        __builtin_memmove(list->entries + first, list->entries + last,
                          (list->count - last) * sizeof *list->entries);
    list->count -= last - first;
    return last - first;
}

void *machine_translate(uintptr_t address, enum mi_access access)
{
    static const unsigned needed[] = {
        [MI_ACCESS_WRITE] = ARCH_WRITE, [MI_ACCESS_EXECUTE] = ARCH_EXECUTE};
    const struct arch_mapping *mapping = find(this_cpu()->root, address);
    if (!mapping || (~mapping->rights & (ARCH_READ | needed[access])))
        return NULL;
    return (char *)mapping->page + address % PAGE_SIZE;
}

static bool try_copy(uintptr_t address, char *buffer, size_t size, enum mi_access access)
{
    for (size_t done = 0, part; done < size; done += part) {
        char *bytes = machine_translate(address + done, access);
        if (!bytes)
            return false;
        part = PAGE_SIZE - (address + done) % PAGE_SIZE;
        part = part < size - done ? part : size - done;
        if (access == MI_ACCESS_WRITE)
            memcpy(bytes, buffer + done, part);
        else
            memcpy(buffer + done, bytes, part);
    }
    return true;
}

bool arch_try_read(unsigned mode, void *to, uintptr_t from, size_t size)
{
    return from < this_cpu()->reach[mode] && try_copy(from, to, size, MI_ACCESS_READ);
}

bool arch_try_write(unsigned mode, uintptr_t to, const void *from, size_t size)
{
    return to < this_cpu()->reach[mode] && try_copy(to, (char *)from, size, MI_ACCESS_WRITE);
}
