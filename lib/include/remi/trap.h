/* System traps from C. They are always inlined, so that a trap's address is in its issuer. */
#ifndef REMI_TRAP_H
#define REMI_TRAP_H

#include <remi/traps.h>
#include <stdint.h>

#define REMI_INLINE static inline __attribute__((always_inline, artificial, unused))

#define REMI_TRAP_CLOBBERS "rcx", "r11", "cc", "memory"

/* A trap that calls a program also loses what any C call loses of the floating-point state. */
#ifdef __SSE__
#define REMI_CALL_CLOBBERS                                                                      \
    REMI_TRAP_CLOBBERS, "xmm0", "xmm1", "xmm2", "xmm3", "xmm4", "xmm5", "xmm6", "xmm7", "xmm8", \
        "xmm9", "xmm10", "xmm11", "xmm12", "xmm13", "xmm14", "xmm15", "st", "st(1)", "st(2)",   \
        "st(3)", "st(4)", "st(5)", "st(6)", "st(7)"
#else
#define REMI_CALL_CLOBBERS REMI_TRAP_CLOBBERS
#endif

REMI_INLINE long remi_trap0(long number)
{
    __asm__ volatile("syscall" : "+a"(number) : : REMI_TRAP_CLOBBERS);
    return number;
}

REMI_INLINE long remi_trap1(long number, uintptr_t a)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(a) : REMI_TRAP_CLOBBERS);
    return number;
}

REMI_INLINE long remi_trap2(long number, uintptr_t a, uintptr_t b)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b) : REMI_TRAP_CLOBBERS);
    return number;
}

REMI_INLINE long remi_trap3(long number, uintptr_t a, uintptr_t b, uintptr_t c)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c) : REMI_TRAP_CLOBBERS);
    return number;
}

struct remi_pair {
    uint64_t first, second;
};

/* For the traps that return two words. Both are 0 if the trap was refused and then resumed. */
REMI_INLINE struct remi_pair remi_trap_pair(long number, uintptr_t a)
{
    struct remi_pair pair = {(uint64_t)number, 0};
    __asm__ volatile("syscall" : "+a"(pair.first), "+d"(pair.second) : "D"(a) : REMI_TRAP_CLOBBERS);
    return pair;
}

#endif
