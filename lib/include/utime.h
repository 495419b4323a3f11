/* newlib's header has the structure, and leaves the function to each system. */
#ifndef _REMI_UTIME_H
#define _REMI_UTIME_H

#include <sys/types.h>

#include <sys/utime.h>

_BEGIN_STD_C
int utime(const char *, const struct utimbuf *);
_END_STD_C

#endif
