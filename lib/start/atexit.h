/* What newlib's atexit, on_exit and __cxa_atexit stand on. */
#ifndef LIB_ATEXIT_H
#define LIB_ATEXIT_H

int __register_exitproc(int kind, void (*function)(void), void *argument, void *object);
void __call_exitprocs(int status, void *object);

#endif
