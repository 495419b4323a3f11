/* Empties the environment. The list itself stays, since newlib may be about to resize it. */
#include <envlock.h>
#include <stdlib.h>
#include <unistd.h>

#include "system/system.h"

WEAK int clearenv(void)
{
    __env_lock(_REENT);
    if (environ)
        *environ = NULL;
    __env_unlock(_REENT);
    return 0;
}
