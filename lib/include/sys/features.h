/* newlib's header, and what Remi's port sets. Every standard header comes through here. */
#include <newlib/sys/features.h>
#include <sys/_port.h>
