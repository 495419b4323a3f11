/*
 * Chooses line buffering where the host asks for it, as it does under --trace. newlib chooses it
 * only for a terminal, and isatty must not pretend. The specs send newlib's calls here.
 */
#include <stdio.h>

#include "system/system.h"

typedef void buffer_maker(struct _reent *reent, FILE *stream);
buffer_maker __real___smakebuf_r, __wrap___smakebuf_r;

/* It does not go through FILE_REQUEST, since a failure here must leave errno alone. */
static bool wants_lines(int descriptor)
{
    struct remi_file_status status = {0};
    struct remi_file_request request = {.operation = REMI_FILE_FSTAT, .a = descriptor, OUT(status)};
    return trap_until_done(TRAP_FILE, (uintptr_t)&request, 0) == 0 && status.wants_lines;
}

/* newlib calls this when a stream is first used, unless setvbuf has given it a buffer. */
void __wrap___smakebuf_r(struct _reent *reent, FILE *stream)
{
    __real___smakebuf_r(reent, stream);
    bool is_fully_buffered = !(stream->_flags & (__SLBF | __SNBF));
    if ((stream->_flags & __SWR) && is_fully_buffered && stream->_file >= 0 &&
        wants_lines(stream->_file))
        stream->_flags |= __SLBF;
}
