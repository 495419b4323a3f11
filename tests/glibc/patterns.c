/* Cases for fnmatch, regular expressions, basename and dirname. */
#include "cases.h"

#include <fnmatch.h>
#include <libgen.h>
#include <regex.h>
#include <stdio.h>
#include <string.h>

static void write_name(char *name)
{
    *name = '\0';
    for (int count = between(0, 6); count > 0; count--)
        append(name, "%s", ONE_OF("a", "a", "b", "B", "1", ".", "/", "/", "-", "]", "*"));
}

static void try_fnmatch(void)
{
    static const int flags[] = {FNM_PATHNAME, FNM_PERIOD, FNM_NOESCAPE, FNM_CASEFOLD,
                                FNM_LEADING_DIR};
    char pattern[100] = "", name[10];
    int chosen = between(0, 31), all = 0;
    for (size_t index = 0; index < COUNT_OF(flags); index++)
        all |= chosen >> index & 1 ? flags[index] : 0;
    for (int count = between(0, 4); count > 0; count--)
        append(pattern, "%s",
               ONE_OF("*", "*", "*", "?", "a", "b", ".", "/", "\\*", "[a-c]", "[!a]", "[]-]",
                      "[[:alpha:]]", "[^[:digit:].]", "[[.a.]1]", "[\\]]"));
    /* After a star and a question mark, glibc takes a later period for a leading one. */
    if (strstr(pattern, "*?"))
        all &= ~FNM_PERIOD;
    begin_case("fnmatch", "%s %d", pattern, chosen);
    for (int round = 0; round < 20; round++) {
        write_name(name);
        printf("%s %d, ", name, fnmatch(pattern, name, all) == 0);
    }
    end_case("%s", "");
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static void add_expression(char *pattern, bool is_extended, int depth)
{
    const char *escape = is_extended ? "" : "\\";
    for (int count = between(1, 3); count > 0; count--) {
        if (depth && !between(0, 3)) {
            append(pattern, "%s(", escape);
            add_expression(pattern, is_extended, depth - 1);
            append(pattern, "%s)", escape);
        } else {
            append(pattern, "%s", ONE_OF("a", "b", ".", "\\.", "[a-c]", "[^a]", "[[:digit:]/]"));
        }
        append(pattern, "%s",
               is_extended ? ONE_OF("", "", "*", "+", "?", "{1,2}") : ONE_OF("", "*", "\\{2\\}"));
        append(pattern, "%s", is_extended && count > 1 ? ONE_OF("", "", "|") : "");
    }
}

/* Only the whole match is compared, since glibc's groups do not follow POSIX's rule. */
static void try_regex(void)
{
    char pattern[1000], name[10];
    bool is_extended = between(0, 1), ignores_case = between(0, 1);
    sprintf(pattern, "%s", ONE_OF("", "", "^"));
    add_expression(pattern, is_extended, 2);
    append(pattern, "%s", ONE_OF("", "", "$"));
    begin_case("regex", "%s %d %d", pattern, is_extended, ignores_case);
    regex_t compiled;
    int error = regcomp(&compiled, pattern,
                        (is_extended ? REG_EXTENDED : 0) | (ignores_case ? REG_ICASE : 0));
    for (int round = 0; !error && round < 10; round++) {
        regmatch_t match;
        write_name(name);
        if (regexec(&compiled, name, 1, &match, 0) == 0)
            printf("%s %d-%d, ", name, (int)match.rm_so, (int)match.rm_eo);
    }
    end_case("%s", error ? "refused" : "compiled");
    if (!error)
        regfree(&compiled);
}

/* What two slashes at the start mean is each library's choice. */
static void try_libgen(void)
{
    char path[10], one[10], other[10];
    do
        write_name(path);
    while (strspn(path, "/") == 2);
    begin_case("libgen", "%s", path);
    end_case("%s %s", dirname(strcpy(one, path)), basename(strcpy(other, path)));
}

void make_pattern_cases(int rounds)
{
    for (int round = 0; round < 3 * rounds; round++) {
        try_fnmatch();
        try_regex();
        try_libgen();
    }
}
