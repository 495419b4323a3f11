/* Linked into a test by tests/rules/mutate, so that each check is seen as soon as it is made. */
#include <remi.h>
#include <stdio.h>

static __attribute__((constructor)) void print_line_by_line(void)
{
    (void)setvbuf(stdout, NULL, _IOLBF, BUFSIZ);
}
