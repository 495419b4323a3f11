/*
 * Where newlib's versions differ, in the private parts that lib/ has to reach. No other file asks
 * which version it is. 4.3 moved the list of streams out of struct _reent, and dropped the flag
 * that said whether a thread had set up stdio: its cleanup function now doubles as that.
 */
#ifndef LIB_NEWLIB_VERSIONS_H
#define LIB_NEWLIB_VERSIONS_H

#include <reent.h>

/* NEWLIB_STREAMS is the first block of streams. NEWLIB_HAS_STDIO is this thread's flag. */
#if __NEWLIB__ > 4 || (__NEWLIB__ == 4 && __NEWLIB_MINOR__ >= 3)
#define NEWLIB_STREAMS (&__sglue)
#define NEWLIB_HAS_STDIO _REENT_CLEANUP(_REENT)
#else
#define NEWLIB_STREAMS (&_GLOBAL_REENT->__sglue)
#define NEWLIB_HAS_STDIO (_REENT->__sdidinit)
#endif

#endif
