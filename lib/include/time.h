/* newlib's header, and what it lacks of C11 and BSD. */
#ifndef _REMI_TIME_H
#define _REMI_TIME_H

#include <newlib/time.h>

#if __ISO_C_VISIBLE >= 2011
#define TIME_UTC 1
_BEGIN_STD_C
int timespec_get(struct timespec *, int);
_END_STD_C
#endif

#if __MISC_VISIBLE
_BEGIN_STD_C
time_t timegm(struct tm *);
_END_STD_C
#endif

#endif
