/*
 * Checks for tests that run on the booted kernel. Each prints one line of TAP:
 *
 *     check_equal(seen, MI_ZERO_DIVIDE, "MCH-2: dividing by zero raises 0C0B");
 *     return checks_done();
 */
#ifndef TESTS_CHECK_H
#define TESTS_CHECK_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

static int checks_run, checks_failed;

static inline bool check_at(const char *file, int line, bool passed, const char *name)
{
    printf("%sok %d - %s\n", passed ? "" : "not ", ++checks_run, name);
    if (!passed) {
        checks_failed++;
        printf("# at %s:%d\n", file, line);
    }
    return passed;
}

static inline void check_equal_at(const char *file, int line, uint64_t got, uint64_t wanted,
                                  const char *name)
{
    if (!check_at(file, line, got == wanted, name))
        printf("# got %#lx, wanted %#lx\n", (unsigned long)got, (unsigned long)wanted);
}

static inline void check_text_at(const char *file, int line, const char *got, const char *wanted,
                                 const char *name)
{
    if (!check_at(file, line, strcmp(got, wanted) == 0, name))
        printf("# got \"%s\", wanted \"%s\"\n", got, wanted);
}

#define check(passed, name) check_at(__FILE__, __LINE__, (passed), name)
#define check_equal(got, wanted, name) \
    check_equal_at(__FILE__, __LINE__, (uint64_t)(got), (uint64_t)(wanted), name)
#define check_text(got, wanted, name) check_text_at(__FILE__, __LINE__, got, wanted, name)

/* The plan comes last, so a test that dies on the way has none and fails. */
static inline int checks_done(void)
{
    printf("1..%d\n", checks_run);
    return checks_failed != 0;
}

#endif
