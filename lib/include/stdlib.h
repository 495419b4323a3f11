/* newlib's header, and a function that it lacks. */
#ifndef _REMI_STDLIB_H
#define _REMI_STDLIB_H

#include <newlib/stdlib.h>

#if __MISC_VISIBLE
_BEGIN_STD_C
int clearenv(void);
_END_STD_C
#endif

#endif
