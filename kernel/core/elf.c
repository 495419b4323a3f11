/* Checks a program's ELF file, which may hold anything, and plans what to load where. */
#include "core/elf.h"
#include <remi/psl.h>

#define ELF_MAGIC 0x464C457F
#define NOTE_NAME_SIZE sizeof REMI_NOTE_NAME
#define LEAST_PAYLOAD offsetof(struct remi_image, enter_with_list)
#define RELINK "; build it with `remi cc`"

enum {
    CLASS_64 = 2,
    LITTLE_END = 1,
    TYPE_EXECUTABLE = 2,
    TYPE_SHARED = 3,
    MACHINE_X86_64 = 62
};
enum {
    SEGMENT_LOAD = 1,
    SEGMENT_NOTE = 4,
    SEGMENT_STACK = 0x6474E551
};
enum {
    MAY_EXECUTE = 1,
    MAY_WRITE = 2
};

struct file_header {
    uint32_t magic;
    uint8_t class, byte_order, identity[10];
    uint16_t type, machine;
    uint32_t version;
    uint64_t entry, segments_offset, sections_offset;
    uint32_t flags;
    uint16_t size, segment_size, segment_count, section_size, section_count, names;
};

struct segment_header {
    uint32_t type, flags;
    uint64_t offset, address, physical, file_size, size, alignment;
};

struct __attribute__((packed)) note {
    uint32_t name_size, payload_size, type;
    char name[(NOTE_NAME_SIZE + 3) / 4 * 4];
    struct remi_image payload;
};

const char elf_is_truncated[] = "the ELF file is truncated";
static const char not_for_remi[] = "not a Remi program (a Linux executable, perhaps)" RELINK;

static const char *check_header(const struct elf_file *file, struct file_header *header)
{
    if (!file->read(file, header, 0, sizeof header->magic) || header->magic != ELF_MAGIC)
        return "not an ELF executable" RELINK;
    if (!file->read(file, header, 0, sizeof *header))
        return elf_is_truncated;
    if (header->class != CLASS_64)
        return "a 32-bit executable, where Remi runs x86-64 ones" RELINK;
    if (header->byte_order != LITTLE_END || header->machine != MACHINE_X86_64)
        return "an executable for another processor" RELINK;
    if (header->type != TYPE_EXECUTABLE)
        return header->type == TYPE_SHARED ? not_for_remi : "not a linked program" RELINK;
    if (header->segment_size != sizeof(struct segment_header) ||
        header->segment_count > ELF_SEGMENTS_MAX)
        return "the ELF file has a bad segment table, or more than the limit of 32 segments";

    /* The section table comes last. A file that lacks it has lost more, even if it would load. */
    uint64_t end = header->sections_offset + (uint64_t)header->section_size * header->section_count;
    uint8_t last;
    return end && !file->read(file, &last, end - 1, 1) ? elf_is_truncated : NULL;
}

static const char *read_note(const struct elf_file *file, const struct segment_header *segments,
                             unsigned count, struct remi_image *stubs)
{
    for (const struct segment_header *segment = segments; segment < segments + count; segment++) {
        struct note note = {0};
        size_t size = segment->file_size < sizeof note ? segment->file_size : sizeof note;
        if (segment->type != SEGMENT_NOTE || size < offsetof(struct note, payload) + LEAST_PAYLOAD)
            continue;
        if (!file->read(file, &note, segment->offset, size))
            return elf_is_truncated;
        if (note.type != REMI_NOTE_TYPE || note.name_size != NOTE_NAME_SIZE ||
            note.payload_size < LEAST_PAYLOAD)
            continue;
        *stubs = note.payload;
        if (note.payload_size < sizeof *stubs)
            stubs->enter_with_list = stubs->enter;
        return stubs->version == REMI_IMAGE_VERSION ? NULL : "it was linked for a newer Remi";
    }
    return not_for_remi;
}

static const char *add_segment(struct elf_plan *plan, const struct segment_header *header)
{
    uint64_t lowest = REMI_IMAGE_START;
    if (plan->segment_count) {
        const struct elf_segment *last = &plan->segments[plan->segment_count - 1];
        lowest = (last->address + last->size + VAX_PAGE_SIZE - 1) / VAX_PAGE_SIZE * VAX_PAGE_SIZE;
    }
    if (header->address > REMI_IMAGE_END || header->size > REMI_IMAGE_END - header->address)
        return "the image reaches past its limit of 2 GiB";
    if (header->address < lowest || header->file_size > header->size)
        return "the ELF file has a segment that is misplaced or overlaps another";
    if ((header->flags & MAY_WRITE) && (header->flags & MAY_EXECUTE))
        return "the ELF file has a segment that is both writable and executable";
    plan->segments[plan->segment_count++] = (struct elf_segment){
        .offset = header->offset,
        .file_size = header->file_size,
        .address = header->address,
        .size = header->size,
        .mode = VAX_USER - (header->flags >> REMI_SEGMENT_RANK_SHIFT & 3),
        .is_writable = header->flags & MAY_WRITE,
        .is_executable = header->flags & MAY_EXECUTE,
    };
    return NULL;
}

static bool is_user_code(const struct elf_plan *plan, uint64_t address)
{
    for (const struct elf_segment *at = plan->segments; at < plan->segments + plan->segment_count;
         at++)
        if (address - at->address < at->size)
            return at->is_executable && at->mode == VAX_USER;
    return false;
}

/* The kernel goes to these with SYSRET, and so never checks them again. */
static const char *check_entries(const struct elf_plan *plan)
{
    const struct remi_image *stubs = &plan->stubs;
    const uint64_t entries[] = {plan->entry,      stubs->enter,          stubs->enter_first,
                                stubs->enter_chm, stubs->enter_vector,   stubs->start_thread,
                                stubs->finish,    stubs->enter_with_list};
    for (size_t i = 0; i < sizeof entries / sizeof entries[0]; i++)
        if (!is_user_code(plan, entries[i]))
            return "the ELF file has an entry point outside its code";
    return NULL;
}

const char *elf_make_plan(const struct elf_file *file, struct elf_plan *plan)
{
    struct file_header header;
    struct segment_header segments[ELF_SEGMENTS_MAX];
    const char *problem = check_header(file, &header);
    if (problem)
        return problem;
    if (!file->read(file, segments, header.segments_offset,
                    header.segment_count * sizeof segments[0]))
        return elf_is_truncated;

    *plan = (struct elf_plan){.entry = header.entry};
    problem = read_note(file, segments, header.segment_count, &plan->stubs);
    for (unsigned i = 0; i < header.segment_count && !problem; i++) {
        if (segments[i].type == SEGMENT_LOAD && segments[i].size)
            problem = add_segment(plan, &segments[i]);
        if (segments[i].type == SEGMENT_STACK)
            plan->has_executable_stack = segments[i].flags & MAY_EXECUTE;
    }
    return problem ? problem : check_entries(plan);
}
