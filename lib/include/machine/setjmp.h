/* Remi's jmp_buf also names an invocation, so that longjmp can cancel the newer ones. */
#ifndef _MACHINE_SETJMP_H
#define _MACHINE_SETJMP_H

typedef long jmp_buf[12];

/* Only sigsetjmp can save the signal mask. Each kind of longjmp restores one that was saved. */
#if __POSIX_VISIBLE
_BEGIN_STD_C
typedef jmp_buf sigjmp_buf;
int _setjmp(jmp_buf) __attribute__((__returns_twice__));
int sigsetjmp(sigjmp_buf, int) __attribute__((__returns_twice__));
void _longjmp(jmp_buf, int) __attribute__((__noreturn__));
void siglongjmp(sigjmp_buf, int) __attribute__((__noreturn__));
_END_STD_C
#endif

#endif
