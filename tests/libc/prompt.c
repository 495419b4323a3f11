/* It asks with no newline and no fflush. prompt.py answers only once it has seen the question. */
#include <stdio.h>
#include <unistd.h>

int main(void)
{
    char name[20];
    printf("Name? ");
    if (!fgets(name, sizeof name, stdin))
        return 1;
    printf("Terminal: %d. Hello, %s", isatty(STDIN_FILENO), name);
    return 0;
}
