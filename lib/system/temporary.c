/* tmpfile. newlib's own makes a name in /tmp, which would need a grant. */
#include <reent.h>
#include <stdio.h>

#include "system/files.h"

FILE *_tmpfile_r(struct _reent *reent)
{
    int descriptor = _remi_remember_flags(FILE_REQUEST(TEMPORARY), O_RDWR);
    if (descriptor < 0)
        return NULL;
    FILE *stream = _fdopen_r(reent, descriptor, "wb+");
    if (!stream)
        _close_r(reent, descriptor);
    return stream;
}

WEAK FILE *tmpfile(void)
{
    return _tmpfile_r(_REENT);
}
