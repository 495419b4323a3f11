/* `remi-cc`: the same as `remi cc`, for the tools that take a compiler's name as one word. */
#include "cc/compile.h"

int main(int argc, char **argv)
{
    compile_command(argv + (argc > 0));
}
