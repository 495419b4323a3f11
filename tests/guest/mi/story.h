/*
 * Programs note what happens to them, a word at a time, and a check compares the whole story, so
 * it holds the order too. Noting uses no library state, and works in any mode.
 */
#ifndef TESTS_STORY_H
#define TESTS_STORY_H

#include "check.h"
#include <mi.h>

static char story[2048];

static inline void note_more(const char *text)
{
    size_t length = strlen(story), size = strlen(text) + 1;
    if (length + size <= sizeof story)
        memcpy(story + length, text, size);
}

static inline void note(const char *word)
{
    note_more(story[0] ? " " : "");
    note_more(word);
}

/* "who:0C0B", or the ID alone if `who` is null. */
static inline void note_id(const char *who, unsigned id)
{
    char digits[5] = "";
    for (int i = 3; i >= 0; i--, id >>= 4)
        digits[i] = "0123456789ABCDEF"[id & 15];
    note(who ? who : "");
    note_more(who ? ":" : "");
    note_more(digits);
}

/* "what=12" */
static inline void note_number(const char *what, long number)
{
    char digits[24] = "", *at = digits + sizeof digits - 1;
    unsigned long rest = number < 0 ? -(unsigned long)number : (unsigned long)number;
    do
        *--at = (char)('0' + rest % 10);
    while (rest /= 10);
    note(what);
    note_more(number < 0 ? "=-" : "=");
    note_more(at);
}

static inline void note_condition(int condition)
{
    static const char *const names[] = {"handled", "ignored", "deferred"};
    note(condition >= 0 && condition <= 2 ? names[condition] : "no condition");
}

#define check_story(wanted, name) (check_text(story, wanted, name), (void)(story[0] = 0))

/* Calls the program, with any arguments that follow the name, and checks what was noted. */
#define check_call(program, wanted, name, ...) \
    (mi_call(program, __VA_ARGS__), check_story(wanted, name))

MI_PROGRAM(note_and_resume)
{
    note_id(mi_argument(1), mi_exception_id());
    mi_resume();
}

MI_PROGRAM(note_and_resignal)
{
    note_id(mi_argument(1), mi_exception_id());
    mi_resignal();
    note("resignal returned");
}

MI_PROGRAM(noting_pdeh)
{
    note_id("PDEH", mi_exception_id());
    mi_resume();
}

/* For exits, return handlers and cancel handlers. */
MI_PROGRAM(note_argument)
{
    note(mi_argument(1));
}

#define RESUMED_BY(who) MI_EXTERNAL(note_and_resume), MI_USER_DATA(who)
#define RESIGNALLED_BY(who) MI_EXTERNAL(note_and_resignal), MI_USER_DATA(who)
#define NOTE_ALL MI_ON(MI_ANY, MI_EXTERNAL(note_and_resume))
#define RESIGNAL_ALL MI_ON(MI_ANY, MI_RESIGNAL)

/* A real fault, which no optimiser moves or removes. */
REMI_INLINE void divide_by_zero(void)
{
    __asm__ volatile("xor %%ecx, %%ecx\ndiv %%ecx" : : : "rax", "rcx", "rdx", "cc", "memory");
}

#endif
