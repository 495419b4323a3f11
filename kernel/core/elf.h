/* Checks a program's ELF file and says what to load where. It touches nothing but the file. */
#ifndef CORE_ELF_H
#define CORE_ELF_H

#include <remi/image.h>
#include <stdbool.h>

#define ELF_SEGMENTS_MAX 32

struct elf_file {
    /* Fills the buffer. False if the file is too short for that. */
    bool (*read)(const struct elf_file *file, void *buffer, uint64_t offset, size_t size);
    uint32_t image;
};

struct elf_segment {
    uint64_t offset, file_size, address, size;
    uint8_t mode;
    bool is_writable, is_executable;
};

/* The segments are in order, within the image's addresses, and share no page. */
struct elf_plan {
    struct elf_segment segments[ELF_SEGMENTS_MAX];
    unsigned segment_count;
    uint64_t entry;
    struct remi_image stubs;
    bool has_executable_stack;
};

extern const char elf_is_truncated[];

/* Returns what is wrong with the file, or null. */
const char *elf_make_plan(const struct elf_file *file, struct elf_plan *plan);

#endif
