/* POSIX's names for newlib's line readers. They are weak, since ISO C leaves both to programs. */
#include <stdio.h>

__attribute__((weak)) ssize_t getdelim(char **line, size_t *size, int delimiter, FILE *stream)
{
    return __getdelim(line, size, delimiter, stream);
}

__attribute__((weak)) ssize_t getline(char **line, size_t *size, FILE *stream)
{
    return __getline(line, size, stream);
}
