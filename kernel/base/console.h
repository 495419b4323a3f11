/* Text from the kernel itself. */
#ifndef BASE_CONSOLE_H
#define BASE_CONSOLE_H

#include "base/base.h"

/* To the serial port, which is a console only when there is no host command. */
void console_write(const void *bytes, size_t size);
void console_print(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* As snprintf, but it returns the length that it stored. */
size_t format_string(char *text, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
