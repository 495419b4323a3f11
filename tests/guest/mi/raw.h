/* Templates as bytes and traps by op code, with nothing taken from Remi's structs or constants. */
#ifndef TESTS_RAW_H
#define TESTS_RAW_H

#include <mi.h>
#include <string.h>

#define SIGEXCP 0x10CA
#define RTNEXCP 0x03E1
#define RTX 0x02A1
#define RETEXCPD 0x03E2

#define PAGE_ZERO ((void *)0x10)
#define UNMAPPED ((void *)0x200000) /* between page zero and the image */

#define TEMPLATE(name, size) _Alignas(16) uint8_t name[size] = {0}

REMI_INLINE long trap3(long op_code, uintptr_t first, uintptr_t second, uintptr_t third)
{
    __asm__ volatile("syscall"
                     : "+a"(op_code)
                     : "D"(first), "S"(second), "d"(third)
                     : "rcx", "r11", "cc", "memory");
    return op_code;
}

#define trap(op_code, first, second) trap3(op_code, (uintptr_t)(first), (uintptr_t)(second), 0)

/* Binary fields, of 1 to 8 bytes. */
static inline void put(uint8_t *field, size_t size, int64_t value)
{
    memcpy(field, &value, size);
}

static inline uint64_t get(const uint8_t *field, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, field, size);
    return value;
}

static inline void put_pointer(uint8_t *field, mi_pointer pointer)
{
    memcpy(field, &pointer, 16);
}

static inline bool holds_pointer(const uint8_t *field, mi_pointer pointer)
{
    return memcmp(field, &pointer, 16) == 0;
}

static inline bool is_filled(const uint8_t *bytes, size_t size, uint8_t value)
{
    for (size_t i = 0; i < size; i++)
        if (bytes[i] != value)
            return false;
    return true;
}

/* Fills a receiver with EE, so that what is written shows, and sets its bytes provided. */
static inline void prepare_receiver(uint8_t *receiver, size_t size, int32_t provided)
{
    memset(receiver, 0xEE, size);
    put(receiver, 4, provided);
}

/* SIGEXCP of an ID with no compare value and no data. */
REMI_INLINE int signal_to(mi_pointer target, unsigned id, uint8_t options, int16_t first)
{
    TEMPLATE(attributes, 20);
    TEMPLATE(data, 48);
    put_pointer(attributes, target);
    attributes[16] = options;
    put(attributes + 18, 2, first);
    put(data, 4, 48);
    data[8] = (uint8_t)(id >> 8);
    data[9] = (uint8_t)id;
    return (int)trap(SIGEXCP, attributes, data);
}

REMI_INLINE void return_to_pointer(mi_pointer target, uint8_t action)
{
    TEMPLATE(template, 19);
    put_pointer(template, target);
    template[17] = action;
    trap(RTNEXCP, template, 0);
}

REMI_INLINE void return_to_offset(int32_t offset, uint8_t action)
{
    TEMPLATE(template, 19);
    put(template, 4, offset);
    template[17] = 0x04 | action;
    trap(RTNEXCP, template, 0);
}

enum {
    RETRY = 0x00,
    RESUME = 0x01,
    UNSTACK = 0x02
};

#endif
