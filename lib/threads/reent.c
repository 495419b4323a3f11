/* newlib's state for each thread, errno included. <sys/_port.h> points newlib at it. */
#include <reent.h>

#pragma GCC diagnostic ignored "-Wmissing-field-initializers" /* in newlib's macro */
__thread struct _reent __remi_reent = _REENT_INIT(__remi_reent);
