/*
 * newlib takes no lock to print into a string, yet keeps a number's digits in the thread's state,
 * where an AST that printed a number would overwrite them. The specs send those calls here.
 */
#include <stdarg.h>
#include <stdio.h>

#include "threads/locks.h"

typedef int formatter(struct _reent *reent, FILE *stream, const char *format, va_list values);
formatter __real__svfprintf_r, __wrap__svfprintf_r;

int __wrap__svfprintf_r(struct _reent *reent, FILE *stream, const char *format, va_list values)
{
    __retarget_lock_acquire(NULL);
    int length = __real__svfprintf_r(reent, stream, format, values);
    __retarget_lock_release(NULL);
    return length;
}
