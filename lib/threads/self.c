/* Each thread's pointer to its own record. It is apart from thread.c, which needs its users. */
#include "threads/thread.h"

struct __remi_thread __remi_first_thread;
__thread struct __remi_thread *__remi_self = &__remi_first_thread;
