/* What the boot loader tells: where memory is, the program's image, and the command line. */
#include "arch/x86.h"

#define MAPPED_MEMORY (2UL << 30)
#define MEMORY_IS_RAM 1

/* PVH and Multiboot2 describe a range of memory in the same way. */
struct memory_entry {
    uint64_t start, size;
    uint32_t type, reserved;
};

struct pvh_start {
    uint32_t magic, version, flags, module_count;
    uint64_t modules, command_line, rsdp, memory_map;
    uint32_t memory_count;
};

struct pvh_module {
    uint64_t start, size;
};

enum multiboot_type {
    MULTIBOOT_END = 0,
    MULTIBOOT_COMMAND_LINE = 1,
    MULTIBOOT_MODULE = 3,
    MULTIBOOT_MEMORY_MAP = 6,
};

struct multiboot_tag {
    uint32_t type, size;
    union {
        char text[1];
        struct {
            uint32_t start, end;
        } module;
        struct {
            uint32_t entry_size, version;
        } map;
    };
};

static void add_memory(struct arch_boot *boot, const struct memory_entry *entry)
{
    uint64_t start = entry->start, end = entry->start + entry->size;
    if (start < x86_physical(kernel_end))
        start = x86_physical(kernel_end);
    if (end >= MAPPED_MEMORY)
        end = MAPPED_MEMORY - PAGE_SIZE; /* so that the address of the end does not wrap to 0 */
    bool has_room = boot->memory_count < sizeof boot->memory / sizeof boot->memory[0];
    if (entry->type == MEMORY_IS_RAM && start < end && has_room)
        boot->memory[boot->memory_count++] =
            (struct arch_range){x86_virtual(start), x86_virtual(end)};
}

static void set_image(struct arch_boot *boot, uint64_t start, uint64_t end)
{
    if (end < MAPPED_MEMORY)
        boot->image = (struct arch_range){x86_virtual(start), x86_virtual(end)};
    else
        boot->problem = "the program was loaded above the limit of 2 GiB; use less memory";
}

static void set_command_line(struct arch_boot *boot, const char *text)
{
    size_t i = 0;
    for (; text[i] && i < sizeof boot->command_line - 1; i++)
        boot->command_line[i] = text[i];
    if (text[i])
        boot->problem = "the command line is longer than the limit of 2047 bytes";
}

static void read_pvh(const struct pvh_start *start, struct arch_boot *boot)
{
    const struct memory_entry *map = x86_virtual(start->memory_map);
    for (unsigned i = 0; i < start->memory_count; i++)
        add_memory(boot, &map[i]);
    const struct pvh_module *module = x86_virtual(start->modules);
    if (start->module_count)
        set_image(boot, module->start, module->start + module->size);
    if (start->command_line)
        set_command_line(boot, x86_virtual(start->command_line));
}

static void read_multiboot(const char *information, struct arch_boot *boot)
{
    const struct multiboot_tag *tag;
    for (const char *at = information + 8;; at += (tag->size + 7) & ~7U) {
        tag = (const void *)at;
        if (tag->type == MULTIBOOT_END)
            return;
        if (tag->type == MULTIBOOT_COMMAND_LINE)
            set_command_line(boot, at + offsetof(struct multiboot_tag, text));
        if (tag->type == MULTIBOOT_MODULE)
            set_image(boot, tag->module.start, tag->module.end);
        if (tag->type == MULTIBOOT_MEMORY_MAP)
            for (size_t i = sizeof *tag; i < tag->size; i += tag->map.entry_size)
                add_memory(boot, (const void *)(at + i));
    }
}

void x86_read_loader_information(uint64_t information, struct arch_boot *boot)
{
    const void *address = x86_virtual((uint32_t)information);
    if (information >> 32)
        read_multiboot(address, boot);
    else
        read_pvh(address, boot);
}
