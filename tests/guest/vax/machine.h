/*
 * What the tests of the VAX machine share. PSLs in them are written out in hex, as the architecture
 * gives them, so that a wrong constant in a header cannot hide. They trust their own user mode, and
 * so check from any mode.
 */
#ifndef TESTS_MACHINE_H
#define TESTS_MACHINE_H

#include "check.h"
#include <remi.h>
#include <remi/format.h>
#include <vax.h>

#define CONDITION_CODES 0xFU
#define PASS_ON MI_ON(MI_ANY, MI_RESIGNAL)

static inline uint32_t psl_without_codes(void)
{
    return vax_psl() & ~CONDITION_CODES;
}

static inline const char *mode_name(int mode)
{
    return (const char *[]){"kernel", "executive", "supervisor", "user"}[mode];
}

/* How many nanoseconds they take, on an emulator whose RDTSC counts instructions. */
static inline uint64_t instructions(uint64_t count)
{
    static uint64_t per_second;
    if (!per_second)
        per_second = remi_statistics().ticks_per_second;
    return count * 1000000000 / per_second;
}

/* A name for a check, good until the next one. */
__attribute__((format(printf, 1, 2))) static inline const char *named(const char *format, ...)
{
    static char name[160];
    va_list values;
    va_start(values, format);
    vsnprintf(name, sizeof name, format, values);
    va_end(values);
    return name;
}

/* What happened, in order. It is safe at any IPL, since it takes no lock and makes no trap. */
static char story[512];
static struct format_output story_output = {story, sizeof story - 1, 0, NULL};

__attribute__((format(printf, 1, 2))) static inline void note(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    if (story_output.used)
        format_put(&story_output, ' ');
    format_text(&story_output, format, values);
    va_end(values);
}

static inline const char *take_story(void)
{
    story[story_output.used] = '\0';
    story_output.used = 0;
    return story;
}

#define check_story(wanted, name) check_text(take_story(), wanted, name)

static struct mi_exception caught;

MI_PROGRAM(catch_any, MI_ON(MI_ANY, MI_BRANCH(0)))
{
    if (mi_branch_point(0)) {
        caught = mi_exception();
        return;
    }
    ((void (*)(uintptr_t))mi_argument(1))((uintptr_t)mi_argument(2));
    caught = (struct mi_exception){0};
}

/* Calls function(argument). Returns the ID of the exception that ended it, which is in `caught`. */
#define attempt(function, argument) (mi_call(catch_any, function, argument), caught.id)

static inline void load(uintptr_t address)
{
    __asm__ volatile("cmpb $0, (%0)" : : "r"(address) : "cc", "memory");
}

static inline void store(uintptr_t address)
{
    *(volatile char *)address = 1;
}

#endif
