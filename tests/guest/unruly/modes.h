/* Runs one test body in each outer mode, and catches what a piece of code raises. */
#ifndef UNRULY_MODES_H
#define UNRULY_MODES_H

#include "check.h"
#include <remi.h>
#include <vax.h>

#define NON_CANONICAL 0x0000800000000000UL
#define KERNEL_CODE 0xFFFFFFFF80100000UL

enum {
    X86_TF = 1 << 8,
    X86_IF = 1 << 9,
    X86_DF = 1 << 10,
    X86_NT = 1 << 14,
    X86_AC = 1 << 18,
    X86_CLEAN = X86_IF | 2,
};

/* These tests own all of their modes, so the inner ones may use stdio. */
static inline const char *in_mode(const char *name)
{
    static const char *const modes[] = {"kernel", "executive", "supervisor", "user"};
    static char text[200];
    snprintf(text, sizeof text, "%s mode: %s", modes[vax_mode()], name);
    return text;
}

VAX_SERVICE(EXECUTIVE, as_executive, MI_ON(MI_ANY, MI_RESIGNAL))
{
    return mi_call((mi_program)frame->arguments[0]);
}

VAX_SERVICE(SUPERVISOR, as_supervisor, MI_ON(MI_ANY, MI_RESIGNAL))
{
    return mi_call((mi_program)frame->arguments[0]);
}

static inline void in_each_mode(mi_program body)
{
    mi_call(body);
    vax_chms(0, body);
    vax_chme(0, body);
}

static struct mi_exception caught;

MI_PROGRAM(catcher, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    caught = (struct mi_exception){0};
    if (mi_branch_point(0))
        caught = mi_exception();
    else
        ((void (*)(uintptr_t))mi_argument(1))((uintptr_t)mi_argument(2));
}

/* The ID that the function raises, or 0. The rest is in `caught`. */
static inline unsigned raised_by(void (*function)(uintptr_t), uintptr_t argument)
{
    mi_call(catcher, function, argument);
    return caught.id;
}

#define check_raises(function, argument, id, name) \
    check_equal(raised_by(function, (uintptr_t)(argument)), id, in_mode(name))

/* Defines `void name(uintptr_t)` in assembly. */
#define ASSEMBLY(name, text) \
    void name(uintptr_t);    \
    __asm__(".text\n" #name ":\n" text "\nret")

#endif
