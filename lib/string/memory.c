/*
 * Copying and filling, a word at a time whatever the alignment. newlib's versions go a byte at a
 * time when unaligned, or use string instructions, which an emulator runs as slowly.
 */
#include <stdint.h>
#include <string.h>

/* Without this, gcc turns each loop into a call of the function that holds it. */
#ifdef __clang__
#define PRIMITIVE __attribute__((weak))
#else
#define PRIMITIVE __attribute__((weak, optimize("no-tree-loop-distribute-patterns")))
#endif

typedef uint64_t word __attribute__((may_alias, aligned(1)));

static inline __attribute__((always_inline)) void copy_up(char *to, const char *from, size_t size)
{
    size_t at = 0;
#pragma GCC unroll 4
    for (; at < size / sizeof(word); at++)
        ((word *)to)[at] = ((const word *)from)[at];
    for (at *= sizeof(word); at < size; at++)
        to[at] = from[at];
}

PRIMITIVE void *memcpy(void *restrict destination, const void *restrict source, size_t size)
{
    copy_up(destination, source, size);
    return destination;
}

PRIMITIVE void *memmove(void *destination, const void *source, size_t size)
{
    char *to = destination;
    const char *from = source;
    if ((uintptr_t)to - (uintptr_t)from >= size) {
        copy_up(to, from, size);
        return destination;
    }
    for (; size >= sizeof(word); size -= sizeof(word))
        ((word *)(to + size))[-1] = ((const word *)(from + size))[-1];
    while (size-- > 0)
        to[size] = from[size];
    return destination;
}

PRIMITIVE void *memset(void *destination, int value, size_t size)
{
    char *to = destination;
    uint64_t pattern = (uint8_t)value * (UINT64_MAX / UINT8_MAX);
    size_t at = 0;
#pragma GCC unroll 4
    for (; at < size / sizeof(word); at++)
        ((word *)to)[at] = pattern;
    for (at *= sizeof(word); at < size; at++)
        to[at] = (char)value;
    return destination;
}
