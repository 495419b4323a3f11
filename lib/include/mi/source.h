/*
 * For C programs that share an image with programs in MI's own language. An MI file, payroll.mi, is
 * the C program `void PAYROLL(void)`, and the two kinds handle each other's exceptions as they are.
 * This adds MI's way of passing arguments, and its packed numbers and EBCDIC text.
 */
#ifndef MI_SOURCE_H
#define MI_SOURCE_H

#include <mi.h>
#include <mi/translated.h>

/* mi_source_call(PAYROLL, MI_SOURCE_DATA(hours), ...) passes each object by a space pointer. */
struct mi_source_data {
    const void *bytes; /* the callee may write them */
    size_t size;
};

#define MI_SOURCE_DATA(object)    \
    {                             \
        &(object), sizeof(object) \
    }
#define mi_source_call(program, ...)                                                   \
    mi_source_callx(program, (const struct mi_source_data[]){{0, 0}, __VA_ARGS__} + 1, \
                    sizeof((const struct mi_source_data[]){{0, 0}, __VA_ARGS__}) /     \
                            sizeof(struct mi_source_data) -                            \
                        1)

int mi_source_callx(mi_program program, const struct mi_source_data *data, size_t count);

/* MI_SOURCE_NAME(AUDIT, audit) lets MI find the MI_PROGRAM `audit`, of this file, as AUDIT. */
#define MI_SOURCE_NAME(NAME, program)                                                             \
    void NAME(void) __attribute__((alias(#program)));                                             \
    __attribute__((constructor(101))) static void mi_register_##NAME(void)                        \
    {                                                                                             \
        static struct mirt_program record = {#NAME, program, .most_arguments = MI_ARGUMENTS_MAX}; \
        mirt_register(&record);                                                                   \
    }                                                                                             \
    _Static_assert(sizeof #NAME <= MIRT_NAME_SIZE + 1, "a name has at most 30 characters")

/*
 * In a program that MI has called: the first `size` bytes of the argument with this number, from 1.
 * It raises what MI would, such as 0801, and gives null if that is resumed.
 */
void *mi_source_argument(int number, size_t size);

/* A packed number as an integer, without its point: 12.50 is 1250. These raise 0C02 and 0C0A. */
#define MI_PACKED_SIZE(digits) ((digits) / 2 + 1)
int64_t mi_from_packed(const void *packed, unsigned digits);
void mi_to_packed(void *packed, unsigned digits, int64_t value);

/*
 * Fills a field with UTF-8 text, as EBCDIC, cut short or padded with blanks. Returns how many
 * characters the text has, or -1 if one of them is not in code page 37.
 */
long mi_text_to_ebcdic(void *field, size_t size, const char *text);

/* The reverse, without the blanks at its end, and as much as there is room for. Returns `text`. */
char *mi_text_from_ebcdic(char *text, size_t room, const void *field, size_t size);

#endif
