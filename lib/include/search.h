/* newlib's header, and the rest of what POSIX puts in it. */
#ifndef _REMI_SEARCH_H
#define _REMI_SEARCH_H

#include <newlib/search.h>

__BEGIN_DECLS
void *lfind(const void *, const void *, size_t *, size_t, int (*)(const void *, const void *));
void *lsearch(const void *, void *, size_t *, size_t, int (*)(const void *, const void *));

/* <sys/queue.h> may have defined its own. */
#ifndef _SYS_QUEUE_H_
void insque(void *, void *);
void remque(void *);
#endif
__END_DECLS

#endif
