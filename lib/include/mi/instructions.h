/*
 * The exception instructions, one function each. Operands point to the 16-byte aligned templates
 * of <remi/templates.h>, or to any bytes laid out the same way. Descriptions are numbered from 1,
 * within the program of the issuing invocation.
 */
#ifndef MI_INSTRUCTIONS_H
#define MI_INSTRUCTIONS_H

#include <remi/templates.h>
#include <remi/trap.h>
#include <stdbool.h>

/* SIGEXCP. Returns an enum mi_condition. */
REMI_INLINE int mi_sigexcp(const void *attributes, const void *data)
{
    return (int)remi_trap2(TRAP_SIGEXCP, (uintptr_t)attributes, (uintptr_t)data);
}

/* SIGEXCPB: goes to the label if the condition is in its set, such as MI_IGNORED | MI_DEFERRED. */
#define mi_sigexcpb(attributes, data, ...)                             \
    do {                                                               \
        int mi_condition_ = mi_branch_on_condition_(attributes, data); \
        MI_BRANCHES_(__VA_ARGS__)                                      \
    } while (0)
#define MI_BRANCHES_(conditions, label, ...) \
    MI_BRANCH_IF_(conditions, label) __VA_OPT__(MI_BRANCH_IF_(__VA_ARGS__))
#define MI_BRANCH_IF_(conditions, label) \
    if (mi_condition_ & (conditions))    \
        goto label;

/* The trap branches to one of two labels here, and the compiler joins each to the program's own. */
REMI_INLINE int mi_branch_on_condition_(const void *attributes, const void *data)
{
    __asm__ goto(
        ".pushsection .rodata\n.balign 16\n"
        "0: .quad %c[extender], 0, %l[ignored], %l[deferred]\n.popsection\n"
        "lea 0b(%%rip), %%rdx\nmov %[trap], %%eax\nsyscall"
        :
        : "D"(attributes),
          "S"(data), [trap] "i"(TRAP_SIGEXCPB), [extender] "i"(MI_IF_IGNORED << 4 | MI_IF_DEFERRED)
        : "rax", "rdx", REMI_TRAP_CLOBBERS
        : ignored, deferred);
    return MI_HANDLED;
ignored:
    return MI_IGNORED;
deferred:
    return MI_DEFERRED;
}

/* SIGEXCPI: sets each indicator that is not null. */
REMI_INLINE void mi_sigexcpi(const void *attributes, const void *data, bool *ignored,
                             bool *deferred)
{
    uint8_t indicators[] = {MI_INDICATOR_OFF, MI_INDICATOR_OFF};
    struct mi_conditions conditions = {.extender = {MI_IF_IGNORED << 4 | MI_IF_DEFERRED},
                                       .targets = {&indicators[0], &indicators[1]}};
    remi_trap3(TRAP_SIGEXCPI, (uintptr_t)attributes, (uintptr_t)data, (uintptr_t)&conditions);
    if (ignored)
        *ignored = indicators[0] == MI_INDICATOR_ON;
    if (deferred)
        *deferred = indicators[1] == MI_INDICATOR_ON;
}

/* RTNEXCP. It returns after an unstack, or if it is refused and the exception is resumed. */
REMI_INLINE void mi_rtnexcp(const void *target)
{
    remi_trap1(TRAP_RTNEXCP, (uintptr_t)target);
}

/* RETEXCPD. The option is an enum mi_retrieve_option. */
REMI_INLINE void mi_retexcpd(void *receiver, int option)
{
    remi_trap2(TRAP_RETEXCPD, (uintptr_t)receiver, (uintptr_t)option);
}

/* MODEXCPD. The option is an enum mi_description_option. */
REMI_INLINE void mi_modexcpd(int description, const void *attributes, int option)
{
    remi_trap3(TRAP_MODEXCPD, (uintptr_t)description, (uintptr_t)attributes, (uintptr_t)option);
}

/* MATEXCPD. The option is an enum mi_description_option. */
REMI_INLINE void mi_matexcpd(void *receiver, int description, int option)
{
    remi_trap3(TRAP_MATEXCPD, (uintptr_t)receiver, (uintptr_t)description, (uintptr_t)option);
}

/* TESTEXCP: true if the description had deferred an exception, which it then no longer holds. */
REMI_INLINE bool mi_testexcp(void *receiver, int description)
{
    return remi_trap2(TRAP_TESTEXCP, (uintptr_t)receiver, (uintptr_t)description);
}

/* SNSEXCPD */
REMI_INLINE void mi_snsexcpd(void *receiver, const void *target, const void *exception)
{
    remi_trap3(TRAP_SNSEXCPD, (uintptr_t)receiver, (uintptr_t)target, (uintptr_t)exception);
}

/* MATINVS */
REMI_INLINE void mi_matinvs(void *receiver)
{
    remi_trap1(TRAP_MATINVS, (uintptr_t)receiver);
}

/* FNDRINVN: true if an invocation was found, and then *offset is its distance from the start. */
REMI_INLINE bool mi_fndrinvn(int *offset, const void *search)
{
    struct remi_pair result = remi_trap_pair(TRAP_FNDRINVN, (uintptr_t)search);
    *offset = (int)result.first;
    return result.second;
}

/* SIGEVT. Returns how many monitors the event reached. */
REMI_INLINE int mi_sigevt(const void *event)
{
    return (int)remi_trap1(TRAP_SIGEVT, (uintptr_t)event);
}

/* MNEVT */
REMI_INLINE void mi_mnevt(const void *monitor)
{
    remi_trap1(TRAP_MNEVT, (uintptr_t)monitor);
}

/* Sets the process default exception handler, or with null removes it. Returns the one before. */
REMI_INLINE mi_program mi_set_pdeh(mi_program handler)
{
    return (mi_program)remi_trap1(TRAP_SET_PDEH, (uintptr_t)handler);
}

/* Chooses the compare value of this process's machine exceptions. */
REMI_INLINE void mi_set_machine_compare(enum mi_machine_compare choice)
{
    remi_trap1(TRAP_SET_MACHINE_COMPARE, choice);
}

/* Looks an exception up in the process's log. False once newer ones have pushed it out. */
REMI_INLINE bool mi_find_message(struct mi_message *receiver, uint32_t key)
{
    return remi_trap2(TRAP_FIND_MESSAGE, (uintptr_t)receiver, key);
}

#endif
