/* The kernel's own function names, for a backtrace where there is no host command to add them. */
#include "arch/x86.h"

struct symbol {
    uintptr_t address;
    const char *name;
};

/* Made by symbols.sh, in the order of their addresses, and ended by a null name. */
extern const struct symbol kernel_symbols[];

static bool is_code(uintptr_t address)
{
    return address >= (uintptr_t)kernel_text && address < (uintptr_t)kernel_constants;
}

struct arch_symbol arch_find_symbol(uintptr_t address)
{
    struct arch_symbol found = {NULL, 0};
    for (const struct symbol *at = kernel_symbols; is_code(address) && at->name; at++)
        if (at->address <= address)
            found = (struct arch_symbol){at->name, address - at->address};
    return found;
}

/* The kernel has no frame pointers, so a word on the stack counts if a CALL comes before it. */
bool arch_is_return_address(uintptr_t address)
{
    enum {
        CALL = 0xE8,
        GROUP_5 = 0xFF,
        GROUP_5_CALL = 2,
        LONGEST_CALL = 8
    };
    for (unsigned length = 2;
         length <= LONGEST_CALL && is_code(address) && is_code(address - length); length++) {
        struct x86_instruction before;
        if (x86_decode((const uint8_t *)(address - length), length, false, &before) &&
            before.length == length && before.map == X86_MAP_PLAIN &&
            (before.opcode == CALL ||
             (before.opcode == GROUP_5 && (before.modrm >> 3 & 7) == GROUP_5_CALL)))
            return true;
    }
    return false;
}
