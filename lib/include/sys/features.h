/* newlib's header, and what Remi's port sets. Every standard header comes through here. */
#include <newlib/sys/features.h>
#include <sys/_port.h>

/* Options that lib/ provides, and that newlib itself is compiled without. */
#define _POSIX_THREADS 200809L
#define _POSIX_BARRIERS 200809L
#define _POSIX_READER_WRITER_LOCKS 200809L
#define _POSIX_SPIN_LOCKS 200809L
#define _POSIX_SEMAPHORES 200809L
#define _POSIX_THREAD_ATTR_STACKSIZE 200809L
