/*
 * How code that was translated from MI source says which instruction a trap belongs to. The
 * `syscall` is followed by a no-op, whose unused displacement holds "MI" and the number:
 *
 *     0F 05   0F 1F 80   'M' 'I'   the number, low byte first
 */
#ifndef MI_TRANSLATED_SITES_H
#define MI_TRANSLATED_SITES_H

#include <stdint.h>

#define MI_SITE_SIZE 9

/* For an asm statement, to follow its `syscall`. */
#define MI_SITE_NO_OP(number) ".byte 0x0F, 0x1F, 0x80, 0x4D, 0x49\n.short " number "\n"

/* `code` is MI_SITE_SIZE bytes. 0 unless they are such a trap. */
static inline unsigned mi_site_instruction(const uint8_t *code)
{
    const uint64_t seven_bytes = UINT64_MAX >> 8, start = 0x494D801F0F050F;
    uint64_t word;
    __builtin_memcpy(&word, code, sizeof word);
    return (word & seven_bytes) == start ? (unsigned)(code[7] | code[8] << 8) : 0;
}

#endif
