/* A floating-point field of scanf or wscanf. What was read but is not part of it goes back. */
#include <stdio.h>
#include <wchar.h>

#include "newlib/hooks.h"
#include "text/read_float.h"

/* How many characters can go back. Only nan(...) can need more than a few. */
#define PENDING_MAX 64

static wint_t get(const struct remi_field *field)
{
    FILE *stream = field->stream;
    if (field->get_wide)
        return field->get_wide(field->reent, stream);
    if (stream->_r <= 0 && field->refill(field->reent, stream))
        return WEOF;
    stream->_r--;
    return *stream->_p++;
}

static void unget(const struct remi_field *field, wint_t character)
{
    if (field->unget_wide)
        field->unget_wide(field->reent, character, field->stream);
    else
        field->unget(field->reent, (int)character, field->stream);
}

size_t _remi_scan_float(const struct remi_field *field)
{
    struct float_reader reader;
    start_reading(&reader);
    wint_t pending[PENDING_MAX];
    size_t count = 0;
    while (count < PENDING_MAX && (!field->width || reader.text.taken < field->width)) {
        wint_t character = get(field);
        if (character == WEOF)
            break;
        pending[count++] = character;
        if (!_remi_reader_takes(&reader, character))
            break;
        if (reader.text.accepted == reader.text.taken)
            count = 0;
    }
    while (count)
        unget(field, pending[--count]);

    if (reader.text.accepted && field->target)
        _remi_reader_store(&reader, field->target, field->size);
    return reader.text.accepted;
}
