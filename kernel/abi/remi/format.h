/* A printf with no state, for the code that has no C library: the kernel and inner modes. */
#ifndef REMI_FORMAT_H
#define REMI_FORMAT_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct format_output {
    char *bytes;
    size_t size, used;
    void (*flush)(struct format_output *); /* empties a full buffer; if null, the rest is dropped */
};

static inline void format_put(struct format_output *output, char byte)
{
    if (output->used == output->size && output->flush)
        output->flush(output);
    if (output->used < output->size)
        output->bytes[output->used++] = byte;
}

/* `fill` is the flag that was given: '0', '-' or none. */
static inline void format_field(struct format_output *output, const char *text, int width,
                                char fill)
{
    for (const char *end = text; *end; end++)
        width--;
    if (fill == '0' && *text == '-')
        format_put(output, *text++);
    for (; fill != '-' && width > 0; width--)
        format_put(output, fill == '0' ? '0' : ' ');
    while (*text)
        format_put(output, *text++);
    for (; width > 0; width--)
        format_put(output, ' ');
}

/* Writes the number so that it ends at `end`, and returns where it starts. */
static inline char *format_number(char *end, uint64_t value, char conversion)
{
    const char *digits = conversion == 'X' ? "0123456789ABCDEF" : "0123456789abcdef";
    unsigned base = conversion == 'd' || conversion == 'u' ? 10 : 16;
    bool is_negative = conversion == 'd' && (int64_t)value < 0;
    if (is_negative)
        value = -value;
    do
        *--end = digits[value % base];
    while (value /= base);
    if (conversion == 'p') {
        *--end = 'x';
        *--end = '0';
    }
    if (is_negative)
        *--end = '-';
    return end;
}

static inline bool format_is_known(char conversion)
{
    const char *known = "duxXpcs";
    while (*known && *known != conversion)
        known++;
    return *known;
}

/* From a conversion that it lacks onward, the format is written as it is: the values are lost. */
static inline void format_text(struct format_output *output, const char *format, va_list values)
{
    for (; *format; format++) {
        if (*format != '%' || *++format == '%') {
            format_put(output, *format);
            continue;
        }
        const char *percent = format - 1;
        char fill = 0, digits[24] = {0}, *end = &digits[sizeof digits - 1];
        int width = 0;
        bool is_long = false;
        if (*format == '0' || *format == '-')
            fill = *format++;
        for (; *format >= '0' && *format <= '9'; format++)
            width = width * 10 + (*format - '0');
        for (; *format == 'l' || *format == 'z'; format++)
            is_long = true;

        const char *text = digits;
        if (!format_is_known(*format)) {
            format_field(output, percent, 0, 0);
            return;
        }
        if (*format == 's')
            text = va_arg(values, const char *);
        else if (*format == 'c')
            digits[0] = (char)va_arg(values, int);
        else if (is_long || *format == 'p')
            text = format_number(end, va_arg(values, uint64_t), *format);
        else if (*format == 'd')
            text = format_number(end, (uint64_t)(int64_t)va_arg(values, int), *format);
        else
            text = format_number(end, va_arg(values, unsigned), *format);
        format_field(output, text, width, fill);
    }
}

#endif
