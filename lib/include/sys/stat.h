/* newlib's header, and what it declares only for other systems. */
#ifndef _REMI_SYS_STAT_H
#define _REMI_SYS_STAT_H

#include <newlib/sys/stat.h>

#ifndef UTIME_NOW
#define UTIME_NOW (-2L)
#define UTIME_OMIT (-1L)
#endif

_BEGIN_STD_C
int lstat(const char *__restrict, struct stat *__restrict);
_END_STD_C

#endif
