/*
 * libFuzzer target: instruction lengths. The decoder reads nothing past what it is given, and its
 * answer depends on the instruction's own bytes alone.
 *
 * fuzz-runs: 100000
 */
#include "arch/decode/decode.c" /* NOLINT(bugprone-suspicious-include) */

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* From a copy of exactly that size, so that ASan sees a read past the end. */
static unsigned length_within(const uint8_t *data, size_t size, bool is_32_bit)
{
    struct x86_instruction instruction;
    if (size == 0)
        return x86_decode(NULL, 0, is_32_bit, &instruction);
    uint8_t *copy = memcpy(malloc(size), data, size);
    bool is_whole = x86_decode(copy, size, is_32_bit, &instruction);
    free(copy);
    if (is_whole && (instruction.length == 0 || instruction.length > X86_INSTRUCTION_MAX))
        abort();
    return is_whole ? instruction.length : 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int is_32_bit = 0; is_32_bit <= 1; is_32_bit++) {
        unsigned length = length_within(data, size, is_32_bit);
        if (length && (length > size || length_within(data, length, is_32_bit) != length ||
                       length_within(data, length - 1, is_32_bit)))
            abort();
    }
    return 0;
}
