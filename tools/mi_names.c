/* Reads the names and the instruction numbers that the translator leaves in an image. */
#include "mi_names.h"

#include "qemu/channel/images.h"
#include "qemu/host/text.h"

#include "../lib/include/mi/translated_sites.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#define SYSCALL_SIZE 2
#define PROGRAM_ROW "\nprogram\t"
#define ENTRY_INFIX "_entry_"
#define GLUE_FILE "<translated>"

/* 0 if no instruction has a trap there. */
static unsigned instruction_at(uint32_t image, uint64_t address)
{
    unsigned number = 0;
    for (unsigned back = 0; back < SYSCALL_SIZE && !number; back++) {
        struct symbol_bytes code = symbols_bytes_at(image, address - back);
        if (code.size >= MI_SITE_SIZE)
            number = mi_site_instruction((const uint8_t *)code.start);
    }
    return number;
}

static struct symbol_bytes table_of(uint32_t image, const char *program, size_t length)
{
    char *symbol = text_format("%.*s_names", (int)length, program);
    struct symbol_bytes table = symbols_bytes(image, symbol);
    free(symbol);
    return table.size > strlen("start\t") && memcmp(table.start, "start\t", strlen("start\t")) == 0
               ? table
               : (struct symbol_bytes){0};
}

/* The rest of the row that begins with `key`, for the caller to free; or null. */
static char *find_row(struct symbol_bytes table, const char *key)
{
    if (!table.start)
        return NULL;
    const char *end = table.start + strnlen(table.start, table.size);
    const char *rest = memmem(table.start, (size_t)(end - table.start), key, strlen(key));
    rest = rest ? rest + strlen(key) : NULL;
    const char *line_end = rest ? memchr(rest, '\n', (size_t)(end - rest)) : NULL;
    return line_end ? text_format("%.*s", (int)(line_end - rest), rest) : NULL;
}

/* An internal handler is the C function PROGRAM_entry_NAME. Null if this function is not one. */
static char *about_handler(uint32_t image, const char *function, const char *kind)
{
    const char *entry = function ? strstr(function, ENTRY_INFIX) : NULL;
    if (!entry)
        return NULL;
    char *key = text_format("\n%s\t%s\t", kind, entry + strlen(ENTRY_INFIX));
    char *rest = find_row(table_of(image, function, (size_t)(entry - function)), key);
    free(key);
    return rest;
}

/*
 * The translator writes a program as C functions named PROGRAM_part_N. It puts a branch point's
 * file in angle brackets, so that a breakpoint on that line is not set in two places.
 */
struct location mi_names_locate(uint32_t image, uint64_t address, struct location in_c)
{
    if (!mi_names_has_any(image))
        return in_c;
    const char *part = in_c.function ? strstr(in_c.function, "_part_") : NULL;
    if (in_c.file && text_ends_with(in_c.file, ">") && strchr(in_c.file, '<') &&
        !mi_names_is_glue(in_c)) {
        const char *name = strchr(in_c.file, '<') + 1;
        in_c.file = text_format("%.*s", (int)strlen(name) - 1, name);
    }
    if (!in_c.function)
        return in_c;
    size_t length = part ? (size_t)(part - in_c.function) : strlen(in_c.function);
    char *name = about_handler(image, in_c.function, "entry");
    if (!name)
        name = find_row(table_of(image, in_c.function, length), PROGRAM_ROW);
    if (!name)
        return in_c;
    unsigned number = instruction_at(image, address);
    in_c.function =
        number ? text_format("%s instruction %04X", name, number) : text_format("%s", name);
    free(name);
    return in_c;
}

bool mi_names_is_glue(struct location location)
{
    return location.file && text_ends_with(location.file, GLUE_FILE);
}

static struct symbol_bytes table_at(uint32_t image, uint64_t program)
{
    const char *function = symbols_function(image, program);
    return function ? table_of(image, function, strlen(function)) : (struct symbol_bytes){0};
}

bool mi_names_has_any(uint32_t image)
{
    static struct {
        bool is_known, has_any;
    } images[IMAGES_MAX];
    if (image < IMAGES_MAX && !images[image].is_known) {
        images[image].is_known = true;
        images[image].has_any = symbols_bytes(image, "mirt_register").start;
    }
    return image < IMAGES_MAX && images[image].has_any;
}

bool mi_names_is_source(uint32_t image, uint64_t program)
{
    return table_at(image, program).start;
}

const char *mi_names_function(uint32_t image, uint64_t address)
{
    const char *function = symbols_function(image, address);
    if (!function || !mi_names_has_any(image))
        return function;
    const char *name = about_handler(image, function, "entry");
    if (!name)
        name = find_row(table_at(image, address), PROGRAM_ROW);
    return name ? name : function;
}

static char *about_description(uint32_t image, uint64_t program, const char *kind, uint64_t number)
{
    char *key = text_format("\n%s\t%" PRIu64 "\t", kind, number);
    char *rest = find_row(table_at(image, program), key);
    free(key);
    return rest;
}

/* Leaves only the file of "file:line". */
static char *take_line(char *place, unsigned *line)
{
    char *colon = place ? strrchr(place, ':') : NULL;
    if (colon) {
        *colon = '\0';
        *line = strtoul(colon + 1, NULL, 10);
    }
    return place;
}

char *mi_names_description(uint32_t image, uint64_t program, uint64_t number)
{
    return about_description(image, program, "description", number);
}

char *mi_names_description_file(uint32_t image, uint64_t program, uint64_t number, unsigned *line)
{
    return take_line(about_description(image, program, "declared", number), line);
}

char *mi_names_start(uint32_t image, uint64_t program, unsigned *line)
{
    char *place = about_handler(image, symbols_function(image, program), "entered");
    return take_line(place ? place : find_row(table_at(image, program), "start\t"), line);
}
