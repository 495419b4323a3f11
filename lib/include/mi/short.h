/*
 * The common cases in one line each. Each fills in a template and issues the one real instruction.
 */
#ifndef MI_SHORT_H
#define MI_SHORT_H

#include <mi/calls.h>
#include <mi/instructions.h>
#include <remi/exceptions.h>

/*
 * mi_signal(id, option...) signals to this invocation and returns an enum mi_condition.
 *
 *     mi_signal(0x7001, MI_TO_CALLER, MI_COMPARE("INV"), MI_DATA(order));
 */
#define mi_signal(...) mi_signal_with(&(const struct mi_signal){.id = __VA_ARGS__})

#define MI_TO(invocation_offset) .offset = (invocation_offset)
#define MI_TO_CALLER MI_TO(-1)
#define MI_DATA(object) MI_BYTES(&(object), sizeof(object))
#define MI_BYTES(address, byte_count) .data = (address), .size = (byte_count)
#define MI_NO_PDEH .no_pdeh = true
#define MI_FROM(description) .first_description = (description)

struct mi_signal {
    uint16_t id;
    int offset;
    const char *compare;
    size_t compare_length;
    const void *data;
    size_t size;
    bool no_pdeh;
    int16_t first_description;
};

/* What is too long is not copied, and is given a length that SIGEXCP refuses. */
REMI_INLINE int mi_signal_in_(struct mi_exception_header *data, const struct mi_signal *signal)
{
    bool fits =
        signal->size <= MI_DATA_MAX - MI_DATA_MIN && signal->compare_length <= MI_COMPARE_MAX;
    size_t size = fits ? signal->size : 0;
    data[0] = (struct mi_exception_header){
        .size = fits ? (int32_t)(MI_DATA_MIN + size) : MI_DATA_MAX + 1,
        .id = {(uint8_t)(signal->id >> 8), (uint8_t)signal->id},
        .compare_length = (int16_t)signal->compare_length,
    };
    if (fits && signal->compare_length)
        __builtin_memcpy(data[0].compare, signal->compare, signal->compare_length);
    if (size)
        __builtin_memcpy(&data[1], signal->data, size);

    struct mi_signal_attributes attributes = {
        .target = {(uint64_t)signal->offset, 0, MI_POINTER_RELATIVE},
        .options = (uint8_t)((signal->no_pdeh ? MI_SIGNAL_NO_PDEH : 0) |
                             (signal->first_description ? MI_SIGNAL_HAS_START : 0)),
        .first_description = signal->first_description,
    };
    return mi_sigexcp(&attributes, data);
}

/* An array of variable size costs time, so it is only for data that needs one. */
REMI_INLINE int mi_signal_with(const struct mi_signal *signal)
{
    struct mi_exception_header small[2];
    if (signal->size <= sizeof small[1] || signal->size > MI_DATA_MAX)
        return mi_signal_in_(small, signal);
    struct mi_exception_header large[2 + signal->size / MI_DATA_MIN];
    return mi_signal_in_(large, signal);
}

/* What the present exception is held as, and where it goes back to, for filling in a template. */
REMI_INLINE struct mi_handler_state mi_handler_state_(void)
{
    struct remi_pair words = remi_trap_pair(TRAP_HANDLER, 0);
    return (struct mi_handler_state){(int32_t)words.first, (int32_t)(words.first >> 32),
                                     (uint32_t)words.second, (uint32_t)(words.second >> 32)};
}

REMI_INLINE void mi_return_to_(int offset, int action)
{
    struct mi_return_target target;
    target.offset = offset;
    target.reserved = target.reserved_too = 0;
    target.action = (uint8_t)(action | MI_RETURN_BY_OFFSET);
    mi_rtnexcp(&target);
}

/* Ends this handler and goes on after the current instruction of the invocation at `offset`. */
REMI_INLINE void mi_resume_at(int offset)
{
    mi_return_to_(offset, MI_RETURN_RESUME);
}

/*
 * Ends this handler and goes on after the instruction that raised the exception. If that was in a
 * callee which an internal handler has cancelled, it goes on after the call.
 */
REMI_INLINE void mi_resume(void)
{
    static const struct mi_return_target target = {.invocation.kind = MI_POINTER_PRESENT,
                                                   .action = MI_RETURN_RESUME};
    mi_rtnexcp(&target);
}

/* Ends this handler and runs the enabler's current instruction again: the fault, or its call. */
REMI_INLINE void mi_retry(void)
{
    static const struct mi_return_target target = {.invocation.kind = MI_POINTER_PRESENT,
                                                   .action = MI_RETURN_RETRY};
    mi_rtnexcp(&target);
}

/* Ends this internal handler, but carries on in its C function, as the invocation's main line. */
REMI_INLINE void mi_unstack(void)
{
    mi_return_to_(0, MI_RETURN_UNSTACK);
}

/* Ends this external handler and passes its exception to the invocation before the enabler. */
REMI_INLINE void mi_resignal(void)
{
    struct mi_signal_attributes attributes = {.options = MI_SIGNAL_RESIGNAL};
    mi_sigexcp(&attributes, NULL);
}

/* RETEXCPD's receiver, taken apart. All zeros if the description keeps no data. */
struct mi_exception {
    uint16_t id;
    uint32_t key;
    char compare[MI_COMPARE_MAX + 1]; /* with a zero byte after it */
    size_t compare_length;
    size_t data_size;
    mi_pointer source, target;
    const void *pc;
    void *address; /* these three are for machine exceptions that have them */
    enum mi_access access;
    enum mi_reason reason;
};

/* Takes apart a whole receiver, and copies up to `size` bytes of its specific data to `data`. */
struct mi_exception mi_parse_exception(const void *receiver, void *data, size_t size);

/* These three tell of the newest exception that this invocation holds, in any kind of handler. */
REMI_INLINE struct mi_exception mi_exception(void)
{
    struct mi_exception_summary summary;
    long result = remi_trap2(TRAP_RETEXCPD, (uintptr_t)&summary, MI_PRESENT_SUMMARY);
    __asm__("" : "+m"(summary)); /* a static analyser cannot see that the trap wrote it */
    if (__builtin_expect(!result, 0))
        return (struct mi_exception){0};

    struct mi_exception exception = {
        .id = (uint16_t)MI_RESULT_ID(result),
        .key = summary.key,
        .compare_length = summary.compare_length,
        .data_size = MI_RESULT_DATA_SIZE(result),
        .source = summary.source,
        .target = summary.target,
        .pc = (const void *)summary.pc,
        .address = (void *)summary.machine.address,
        .access = summary.machine.access,
        .reason = summary.machine.reason,
    };
    for (size_t i = 0; i < summary.compare_length && i < MI_COMPARE_MAX; i++)
        exception.compare[i] = (char)summary.compare[i];
    return exception;
}

REMI_INLINE unsigned mi_exception_id(void)
{
    return MI_RESULT_ID(remi_trap3(TRAP_RETEXCPD, 0, MI_PRESENT_DATA, 0));
}

/* Copies as much of the specific data as fits. Returns the size that was signalled. */
REMI_INLINE size_t mi_exception_data(void *data, size_t size)
{
    return MI_RESULT_DATA_SIZE(
        remi_trap3(TRAP_RETEXCPD, (uintptr_t)data, MI_PRESENT_DATA, data ? size : 0));
}

/* MODEXCPD on the state alone: mi_set_state(1, MI_STATE_DISABLE). MI_STATE_NO_DATA may be added. */
REMI_INLINE void mi_set_state(int description, int state)
{
    struct mi_description_flags flags = {.size = 10, .flags = {(uint8_t)state, 0}};
    mi_modexcpd(description, &flags, MI_DESCRIPTION_FLAGS);
}

/* TESTEXCP: true if the description had deferred an exception. Its ID goes to *id, if not null. */
REMI_INLINE bool mi_take_deferred(int description, unsigned *id)
{
    struct mi_exception_header header = {.size = sizeof header};
    bool was_pending = mi_testexcp(&header, description);
    if (id)
        *id = (unsigned)header.id[0] << 8 | header.id[1];
    return was_pending;
}

/* The handler runs on this thread, in this mode, with the ID and the data as its arguments. */
REMI_INLINE void mi_monitor_event(uint32_t id, mi_program handler)
{
    mi_mnevt(&(struct mi_event_monitor){.id = id, .handler = handler});
}

REMI_INLINE int mi_signal_event(uint32_t id, uint64_t data)
{
    return mi_sigevt(&(struct mi_event){.id = id, .data = data});
}

#endif
