/*
 * BSD's messages on standard error: the program's name, the text, and unless the function's name
 * ends in x, what errno means. The err functions then exit.
 */
#ifndef _ERR_H
#define _ERR_H

#include <stdarg.h>
#include <sys/cdefs.h>

__BEGIN_DECLS
void warn(const char *, ...) __printflike(1, 2);
void warnx(const char *, ...) __printflike(1, 2);
void vwarn(const char *, va_list) __printflike(1, 0);
void vwarnx(const char *, va_list) __printflike(1, 0);
void err(int, const char *, ...) __dead2 __printflike(2, 3);
void errx(int, const char *, ...) __dead2 __printflike(2, 3);
void verr(int, const char *, va_list) __dead2 __printflike(2, 0);
void verrx(int, const char *, va_list) __dead2 __printflike(2, 0);
__END_DECLS

#endif
