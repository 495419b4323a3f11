/* Invocations: starting them, naming them, their arguments, and what runs when they end. */
#ifndef MI_CALLS_H
#define MI_CALLS_H

#include <remi/templates.h>
#include <remi/trap.h>
#include <stdbool.h>

/* An argument list of up to 16 pointers or integers. With none, it is the null list. */
#define MI_ARGUMENTS(...)                                                       \
    (__VA_OPT__(1 ? (const struct mi_arguments *)(const uintptr_t[]){MI_COUNT_( \
                        __VA_ARGS__) MI_EACH_(MI_WORD_, __VA_ARGS__)}           \
                  :) NULL)

/* CALLX. Returns the callee's return point. Either list may be null. */
REMI_INLINE int mi_callx(mi_program program, const struct mi_arguments *arguments,
                         const struct mi_return_list *returns)
{
    long result = TRAP_CALLX;
    __asm__ volatile("syscall"
                     : "+a"(result)
                     : "D"(program), "S"(arguments), "d"(returns)
                     : REMI_CALL_CLOBBERS);
    return (int)result;
}

#define mi_call(program, ...) mi_callx(program, MI_ARGUMENTS(__VA_ARGS__), NULL)

/* mi_call_with_returns(find, (missing, damaged), key): RTX 1 goes to the label `missing`. */
#define mi_call_with_returns(program, labels, ...)                                   \
    __asm__ goto(".pushsection .rodata\n.balign 8\n"                                 \
                 "0: .quad (1f - 0b) / 8 - 1\n" MI_LABELS_ labels "1: .popsection\n" \
                 "lea 0b(%%rip), %%rdx\nmov %[callx], %%eax\nsyscall"                \
                 :                                                                   \
                 : "D"((mi_program)(program)),                                       \
                   "S"(MI_ARGUMENTS(__VA_ARGS__)), [callx] "i"(TRAP_CALLX)           \
                 : "rax", "rdx", REMI_CALL_CLOBBERS                                  \
                 : MI_UNWRAP_ labels)

/* RTX. It returns only if it is refused and the exception is resumed. */
REMI_INLINE void mi_rtx(int16_t return_point)
{
    remi_trap1(TRAP_RTX, (uintptr_t)return_point);
}

/* XCTL: the program takes this invocation's place, and returns to its caller. */
REMI_INLINE void mi_xctl(mi_program program, const struct mi_arguments *arguments)
{
    remi_trap2(TRAP_XCTL, (uintptr_t)program, (uintptr_t)arguments);
}

extern const char __remi_called_with_list[];

/*
 * When CALLX hands its list over, the library's stub leaves the address just above the program's C
 * frame, at an odd multiple of 16. This is null in a function that the stub did not call, such as a
 * helper of the program's, and in one whose frame the compiler has moved in order to align it.
 */
REMI_INLINE const struct mi_arguments *mi_handed_over_(void)
{
    const struct mi_arguments *const *top = __builtin_dwarf_cfa();
    if (__builtin_return_address(0) != __remi_called_with_list || !((uintptr_t)top & 16))
        return NULL;
    if (!*top)
        __builtin_unreachable();
    return *top;
}

/* Arguments count from 1. One that was not passed is 0801. */
REMI_INLINE long mi_integer_argument(int number)
{
    const struct mi_arguments *list = mi_handed_over_();
    uint64_t index = (uint64_t)number - 1;
    if (__builtin_expect(list && index < MI_ARGUMENTS_MAX && index < list->count, 1))
        return (long)((const volatile uintptr_t *)list->values)[index];
    return remi_trap1(TRAP_ARGUMENT, (uintptr_t)number);
}

REMI_INLINE void *mi_argument(int number)
{
    return (void *)mi_integer_argument(number);
}

REMI_INLINE int mi_argument_count(void)
{
    const struct mi_arguments *list = mi_handed_over_();
    return list ? (int)list->count : (int)remi_trap0(TRAP_ARGUMENT_COUNT);
}

/* The invocation pointer of this invocation (0), its caller (-1), and so on to the base entry. */
REMI_INLINE mi_pointer mi_invocation(int offset)
{
    struct remi_pair words = remi_trap_pair(TRAP_INVOCATION, (uintptr_t)offset);
    return (mi_pointer){words.first, (uint32_t)words.second, (uint32_t)(words.second >> 32)};
}

/* The address of a local names the invocation that it belongs to. */
REMI_INLINE mi_pointer mi_space_pointer(const volatile void *address)
{
    return (mi_pointer){(uintptr_t)address, 0, MI_POINTER_SPACE};
}

REMI_INLINE bool mi_same_pointer(mi_pointer a, mi_pointer b)
{
    return a.value == b.value && a.place == b.place && a.kind == b.kind;
}

REMI_INLINE bool mi_is_null(mi_pointer pointer)
{
    return mi_same_pointer(pointer, mi_space_pointer(NULL));
}

/* How many invocations the program's activation has now, on all threads. */
REMI_INLINE long mi_invocation_count(mi_program program)
{
    return remi_trap1(TRAP_INVOCATION_COUNT, (uintptr_t)program);
}

/* SETIEXIT: the program runs if this invocation is cancelled. The list is copied. */
REMI_INLINE void mi_setiexit(mi_program program, const struct mi_arguments *arguments)
{
    remi_trap2(TRAP_SETIEXIT, (uintptr_t)program, (uintptr_t)arguments);
}

#define mi_set_exit(program, ...) mi_setiexit(program, MI_ARGUMENTS(__VA_ARGS__))

/* CLRIEXIT */
REMI_INLINE void mi_clriexit(void)
{
    remi_trap0(TRAP_CLRIEXIT);
}

/* The program runs however this invocation ends. A null program clears it. */
#define mi_set_return_handler(program, ...)                                      \
    ((void)remi_trap2(TRAP_SET_RETURN_HANDLER, (uintptr_t)(mi_program)(program), \
                      (uintptr_t)MI_ARGUMENTS(__VA_ARGS__)))

/* A bound program's form of an exit. Several may be set; popping removes the last. */
#define mi_push_cancel_handler(program, ...)                                      \
    ((void)remi_trap2(TRAP_PUSH_CANCEL_HANDLER, (uintptr_t)(mi_program)(program), \
                      (uintptr_t)MI_ARGUMENTS(__VA_ARGS__)))

REMI_INLINE void mi_pop_cancel_handler(void)
{
    remi_trap0(TRAP_POP_CANCEL_HANDLER);
}

/* For the library: invokes a thread's first program as entry(a, b, c), and stores its value. */
#define mi_first_program_(entry, a, b, c, result)                                                \
    mi_first_program_words_((mi_program)(entry), (uintptr_t)(a), (uintptr_t)(b), (uintptr_t)(c), \
                            result)

/* NOLINTNEXTLINE(readability-non-const-parameter): the stub writes through it. */
REMI_INLINE void mi_first_program_words_(mi_program entry, uintptr_t a, uintptr_t b, uintptr_t c,
                                         int *result)
{
    long number = TRAP_FIRST_PROGRAM;
    register uintptr_t r8 __asm__("r8") = c;
    register int *r9 __asm__("r9") = result;
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(entry), "S"(a), "d"(b), "r"(r8), "r"(r9)
                     : REMI_CALL_CLOBBERS);
}

/* clang-format off */
#define MI_UNWRAP_(...) __VA_ARGS__
#define MI_WORD_(value) , (uintptr_t)(value)
#define MI_LABEL_(label) ".quad %l[" #label "]\n"
#define MI_LABELS_(...) MI_EACH_(MI_LABEL_, __VA_ARGS__)
#define MI_COUNT_(...) MI_17TH_(__VA_ARGS__, 16, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1)
#define MI_17TH_(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, ...) q
#define MI_EACH_(f, ...) MI_EACH_OF_(f, __VA_ARGS__,,,,,,,,,,,,,,,,,)
#define MI_EACH_OF_(F, a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p, q, ...) \
    MI_IF_(F, a) MI_IF_(F, b) MI_IF_(F, c) MI_IF_(F, d) MI_IF_(F, e) MI_IF_(F, f) MI_IF_(F, g) \
    MI_IF_(F, h) MI_IF_(F, i) MI_IF_(F, j) MI_IF_(F, k) MI_IF_(F, l) MI_IF_(F, m) MI_IF_(F, n) \
    MI_IF_(F, o) MI_IF_(F, p) MI_IF_(MI_TOO_MANY_, q)
#define MI_TOO_MANY_(extra) _Pragma("GCC error \"at most 16 arguments or labels; use mi_callx\"")
#define MI_IF_(f, ...) __VA_OPT__(f(__VA_ARGS__))
/* clang-format on */

#endif
