/*
 * Reads `objdump -d --insn-width=15` and holds the decoder to each instruction there.
 * Usage: compare 32|64 MINIMUM, where MINIMUM is the fewest instructions that make a real test.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "arch/decode/decode.h"

#define FWAIT 0x9B
#define ADDRESS_SIZE 0x67
#define REX2 0xD5
#define SHOWN_MAX 20

/* Where objdump found no instruction, or gave up after some prefixes. */
static bool is_fragment(const char *text)
{
    static const char prefixes[] = " cs ds es fs gs ss data16 addr16 addr32 lock repz repnz bnd ";
    if (strstr(text, "bad") || strstr(text, ".byte"))
        return true;
    const char *space = strrchr(text, ' ');
    const char *last = space ? space + 1 : text;
    char word[16];
    (void)snprintf(word, sizeof word, " %s ", last);
    return strncmp(last, "rex", 3) == 0 || (!strchr(last, '%') && strstr(prefixes, word));
}

/*
 * The length, or 0. The rest of the room is full of prefixes, which would lengthen it if they
 * counted.
 */
static size_t decode(const uint8_t *bytes, size_t size, bool is_32_bit,
                     struct x86_instruction *instruction)
{
    uint8_t room[X86_DECODE_ROOM];
    memcpy(memset(room, ADDRESS_SIZE, sizeof room), bytes, size);
    return x86_decode(room, size, is_32_bit, instruction) ? instruction->length : 0;
}

/*
 * From 2.42, objdump reads D5 in 64-bit code as a prefix of Intel's APX. The kernel never switches
 * APX on, so there it stays the undefined opcode that an older objdump shows as "(bad)".
 */
static bool needs_apx(const uint8_t *bytes, size_t size, bool is_32_bit)
{
    struct x86_instruction instruction;
    return !is_32_bit && !decode(bytes, size, is_32_bit, &instruction) &&
           instruction.map == X86_MAP_PLAIN && instruction.opcode == REX2;
}

static bool agrees(uint8_t *bytes, size_t size, bool is_32_bit)
{
    struct x86_instruction instruction;
    size_t length = decode(bytes, size, is_32_bit, &instruction);

    /* objdump shows FWAIT as part of the x87 instruction after it, and lends that its prefix. */
    while (length && length < size && instruction.map == X86_MAP_PLAIN &&
           instruction.opcode == FWAIT) {
        if (instruction.address_size)
            bytes[--length] = ADDRESS_SIZE;
        bytes += length;
        size -= length;
        length = decode(bytes, size, is_32_bit, &instruction);
    }
    return length == size && (size == 1 || !decode(bytes, size - 1, is_32_bit, &instruction));
}

/* A line is "ADDRESS:\tBYTES\tTEXT". Returns how many bytes, or 0 for any other line. */
static size_t parse(char *line, uint8_t *bytes)
{
    char *digits = strstr(line, ":\t");
    char *text = digits ? strchr(digits + 2, '\t') : NULL;
    if (!text)
        return 0;
    size_t end = strlen(text);
    while (end > 1 && text[end - 1] <= ' ')
        text[--end] = '\0';
    if (is_fragment(text + 1))
        return 0;
    size_t size = 0;
    for (digits += 2; *digits > ' ' && size < X86_INSTRUCTION_MAX; digits += 3)
        bytes[size++] = (uint8_t)strtoul(digits, NULL, 16);
    return size;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return 2;
    bool is_32_bit = strcmp(argv[1], "32") == 0;
    long compared = 0;
    long wrong = 0;
    char line[4096];
    while (fgets(line, sizeof line, stdin)) {
        uint8_t bytes[X86_INSTRUCTION_MAX];
        size_t size = parse(line, bytes);
        if (size == 0 || needs_apx(bytes, size, is_32_bit))
            continue;
        compared++;
        if (!agrees(bytes, size, is_32_bit) && ++wrong <= SHOWN_MAX)
            printf("# %s\n", line);
    }
    printf("# %ld instructions, %ld wrong\n", compared, wrong);
    return wrong != 0 || compared < strtol(argv[2], NULL, 10);
}
