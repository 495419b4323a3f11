/* Random bytes from the host. newlib's arc4random is seeded with them. */
#include <unistd.h>

#include "system/system.h"

#define ENTROPY_MAX 256 /* in one call, as everywhere */

/* A newer newlib has a getentropy of its own, which calls this. */
int _getentropy_r(struct _reent *reent, void *bytes, size_t size);

int _getentropy_r(REENT, void *bytes, size_t size)
{
    if (size > ENTROPY_MAX)
        return fail(EIO);
    return FILE_REQUEST(RANDOM, .out = bytes, .out_size = size) < 0 ? -1 : 0;
}

WEAK int getentropy(void *bytes, size_t size)
{
    return _getentropy_r(_REENT, bytes, size);
}
