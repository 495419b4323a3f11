/* `remi trace show`: the text that --trace prints. */
#include "trace/listing.h"
#include "trace/views.h"

void view_show(struct reader *reader, const struct view_request *request, FILE *stream)
{
    struct listing listing = listing_on(stream);
    for (const struct record *record; !ferror(stream) && (record = reader_next(reader));) {
        listing_print_gap(&listing, record->lost);
        if (trace_selects(&request->options, &record->event))
            listing_print(&listing, record);
    }
    listing_print_gap(&listing, reader_lost_at_end(reader));
}
