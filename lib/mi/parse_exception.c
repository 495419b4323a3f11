/* Takes RETEXCPD's receiver apart. It keeps no state, so any mode may call it. */
#include <mi.h>
#include <string.h>

static void parse_machine_data(struct mi_exception *exception, const void *specific)
{
    struct mi_machine_data machine;
    memcpy(&machine, specific, sizeof machine);
    exception->address = (void *)machine.address;
    exception->access = machine.access;
    exception->reason = machine.reason;
}

/* The log knows who raised it. A signalled exception's data could be anything. */
static bool is_from_machine(uint32_t key, const struct mi_exception_trailer *trailer)
{
    struct mi_message message = {0};
    return trailer->vector != 0 ||
           (mi_find_message(&message, key) && message.class == MI_MESSAGE_FROM_MACHINE);
}

struct mi_exception mi_parse_exception(const void *receiver, void *data, size_t size)
{
    const struct mi_exception_header *header = receiver;
    struct mi_exception exception = {0};
    if (header->available == 0 || header->available > header->size)
        return exception;

    const char *specific = (const char *)(header + 1);
    exception.data_size = (size_t)header->available - MI_DATA_MIN - MI_TRAILER_SIZE;
    const struct mi_exception_trailer *trailer = (const void *)(specific + exception.data_size);

    exception.id = (uint16_t)(header->id[0] << 8 | header->id[1]);
    for (size_t i = 0; i < sizeof header->key; i++)
        exception.key = exception.key << 8 | header->key[i];
    exception.compare_length = (size_t)header->compare_length;
    memcpy(exception.compare, header->compare, exception.compare_length);
    exception.source = trailer->source;
    exception.target = trailer->target;
    exception.pc = (const void *)trailer->pc;
    if (exception.data_size == sizeof(struct mi_machine_data) &&
        is_from_machine(exception.key, trailer))
        parse_machine_data(&exception, specific);
    if (data)
        memcpy(data, specific, size < exception.data_size ? size : exception.data_size);
    return exception;
}
