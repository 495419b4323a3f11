/* Text from the kernel itself, to the serial port or into a string. */
#include "base/base.h"
#include <remi/format.h>

void console_write(const void *bytes, size_t size)
{
    for (size_t i = 0; i < size; i++)
        arch_serial_put(((const uint8_t *)bytes)[i]);
}

static void flush_to_console(struct format_output *output)
{
    console_write(output->bytes, output->used);
    output->used = 0;
}

void console_print(const char *format, ...)
{
    char bytes[64];
    struct format_output output = {bytes, sizeof bytes, 0, flush_to_console};
    va_list values;
    va_start(values, format);
    format_text(&output, format, values);
    va_end(values);
    flush_to_console(&output);
}

size_t format_string(char *text, size_t size, const char *format, ...)
{
    struct format_output output = {text, size - 1, 0, NULL};
    va_list values;
    va_start(values, format);
    format_text(&output, format, values);
    va_end(values);
    text[output.used] = '\0';
    return output.used;
}
