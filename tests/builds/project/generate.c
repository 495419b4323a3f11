/* A tool that the project builds and then runs. It prints a header. */
#include <remi.h>
#include <stdio.h>

int main(void)
{
    return puts("#define GENERATED 4") < 0;
}
