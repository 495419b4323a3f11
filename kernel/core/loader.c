/* Fills a new process's address space from an image, as elf.c has planned it. */
#include "base/host.h"
#include "core/elf.h"
#include "core/process.h"

struct arch_range loader_boot_image;

/* Up to REMI_TRANSFER_MAX bytes of the file, good until the next host call; or null. */
static const char *view(const struct elf_file *file, uint64_t offset, size_t size)
{
    if (!host) {
        size_t length = (size_t)(loader_boot_image.end - loader_boot_image.start);
        return offset <= length && size <= length - offset ? loader_boot_image.start + offset
                                                           : NULL;
    }
    struct channel_call call = {CHANNEL_READ_IMAGE, .a = file->image, .b = (int64_t)offset,
                                .out_size = (uint32_t)size};
    return host_call(call) == (int64_t)size ? (const char *)host->data : NULL;
}

static bool read_file(const struct elf_file *file, void *buffer, uint64_t offset, size_t size)
{
    const char *bytes = view(file, offset, size);
    return bytes && memcpy(buffer, bytes, size);
}

/* It writes through the kernel's view, since most of these pages are not writable by any mode. */
static bool fill(struct space *space, uintptr_t address, const char *bytes, size_t size)
{
    for (size_t part; size; address += part, bytes += part, size -= part) {
        char *to = NULL;
        part = smaller(size, PAGE_SIZE - address % PAGE_SIZE);
        if (space_touch(space, address, VAX_KERNEL, MI_ACCESS_READ, &to).id)
            return false;
        memcpy(to, bytes, part);
    }
    return true;
}

/* Code and constants belong to the kernel, so that no other mode can make them writable. */
static struct start_failure load_segment(struct space *space, const struct elf_file *file,
                                         const struct elf_segment *segment)
{
    unsigned code = space_private_code(segment->mode, segment->is_writable) |
                    (segment->is_executable ? VAX_EXECUTE : 0);
    struct page_rights rights = {(uint8_t)code, segment->is_writable ? segment->mode : VAX_KERNEL};
    uintptr_t end = round_up(segment->address + segment->size, PAGE_SIZE);
    if (!space_add(space, round_down(segment->address, PAGE_SIZE), end, rights))
        return NO_MEMORY_TO_START;
    space->heap_start = space->heap_end = end;

    for (size_t done = 0, part; done < segment->file_size; done += part) {
        part = smaller(segment->file_size - done, REMI_TRANSFER_MAX);
        const char *bytes = view(file, segment->offset + done, part);
        if (!bytes)
            return BAD_IMAGE(elf_is_truncated);
        if (!fill(space, segment->address + done, bytes, part))
            return NO_MEMORY_TO_START;
    }
    return STARTED;
}

struct start_failure loader_load(struct process *process, uintptr_t *entry)
{
    struct elf_file file = {read_file, process->image};
    struct elf_plan plan;
    const char *problem = elf_make_plan(&file, &plan);
    if (problem)
        return BAD_IMAGE(problem);

    for (unsigned i = 0; i < plan.segment_count; i++) {
        if (plan.segments[i].mode == VAX_KERNEL && !run_options.is_privileged)
            return LACKS_PRIVILEGE;
        struct start_failure failure = load_segment(&process->space, &file, &plan.segments[i]);
        if (failure.error)
            return failure;
    }
    process->stubs = plan.stubs;
    process->space.has_executable_stack = plan.has_executable_stack;
    *entry = plan.entry;
    return STARTED;
}
