/* A caller can offer several places to come back to. RTX n picks the nth, with no exception. */
#include <mi.h>
#include <stdio.h>
#include <stdlib.h>

enum {
    NOT_A_NUMBER = 1,
    NEGATIVE = 2
};

MI_PROGRAM(parse)
{
    const char *text = mi_argument(1);
    long *result = mi_argument(2);
    char *end;

    *result = strtol(text, &end, 10);
    if (end == text || *end)
        mi_rtx(NOT_A_NUMBER);
    if (*result < 0)
        mi_rtx(NEGATIVE);
}

static void show(const char *text)
{
    long number = 0;
    mi_call_with_returns(parse, (not_a_number, negative), text, &number);
    printf("%s: twice that is %ld\n", text, 2 * number);
    return;

not_a_number:
    printf("%s: not a number\n", text);
    return;

negative:
    printf("%s: below zero\n", text);
}

int main(void)
{
    show("21");
    show("many");
    show("-4");
    return 0;
}
