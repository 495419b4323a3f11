/* newlib's header, and two POSIX functions that it has only under private names. */
#ifndef _REMI_STDIO_H
#define _REMI_STDIO_H

#include <newlib/stdio.h>

#if __POSIX_VISIBLE >= 200809
_BEGIN_STD_C
ssize_t getdelim(char **__restrict, size_t *__restrict, int, FILE *__restrict);
ssize_t getline(char **__restrict, size_t *__restrict, FILE *__restrict);
_END_STD_C
#endif

#endif
