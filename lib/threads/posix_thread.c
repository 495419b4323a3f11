/* POSIX's threads, their attributes, keys and once: C11's, with pointers and error numbers. */
#include <pthread.h>

#include "system/system.h"
#include "threads/thread.h"

/* Every thread has the same, whatever it asks for. Pages take memory only once they are used. */
#define STACK_SIZE REMI_USER_STACK_SIZE

_Static_assert(PTHREAD_KEYS_MAX == KEYS_MAX, "keys are C11's");
_Static_assert(PTHREAD_DESTRUCTOR_ITERATIONS == TSS_DTOR_ITERATIONS, "keys are C11's");

static __thread struct __remi_cleanup *newest_cleanup;

static int run_posix_function(void *argument)
{
    __remi_self->posix_result = __remi_self->posix_function(argument);
    return 0;
}

WEAK int pthread_create(pthread_t *restrict thread, const pthread_attr_t *restrict attributes,
                        void *(*function)(void *), void *restrict argument)
{
    struct __remi_thread model = {
        .function = run_posix_function,
        .posix_function = function,
        .argument = argument,
        .is_detached = attributes && attributes->__detach_state == PTHREAD_CREATE_DETACHED,
    };
    return _remi_start_thread(thread, &model) == thrd_success ? 0 : EAGAIN;
}

WEAK int pthread_join(pthread_t thread, void **result)
{
    int error = thread->is_detached ? EINVAL : _remi_await_thread(thread);
    if (error)
        return error;
    if (result)
        *result = thread->posix_result;
    return pthread_detach(thread);
}

WEAK int pthread_detach(pthread_t thread)
{
    return thrd_detach(thread) == thrd_success ? 0 : EINVAL;
}

void __remi_push_cleanup(struct __remi_cleanup *cleanup)
{
    cleanup->__older = newest_cleanup;
    newest_cleanup = cleanup;
}

void __remi_pop_cleanup(struct __remi_cleanup *cleanup, int runs)
{
    newest_cleanup = cleanup->__older;
    if (runs)
        cleanup->__function(cleanup->__argument);
}

WEAK void pthread_exit(void *result)
{
    __remi_self->posix_result = result;
    while (newest_cleanup)
        __remi_pop_cleanup(newest_cleanup, true);
    thrd_exit(0);
}

WEAK pthread_t pthread_self(void)
{
    return __remi_self;
}

WEAK int pthread_equal(pthread_t a, pthread_t b)
{
    return a == b;
}

WEAK int pthread_once(pthread_once_t *once, void (*function)(void))
{
    call_once(once, function);
    return 0;
}

WEAK int pthread_attr_init(pthread_attr_t *attributes)
{
    *attributes = (pthread_attr_t){STACK_SIZE, PTHREAD_CREATE_JOINABLE};
    return 0;
}

WEAK int pthread_attr_destroy(pthread_attr_t *attributes)
{
    (void)attributes;
    return 0;
}

WEAK int pthread_attr_getdetachstate(const pthread_attr_t *attributes, int *state)
{
    *state = attributes->__detach_state;
    return 0;
}

WEAK int pthread_attr_setdetachstate(pthread_attr_t *attributes, int state)
{
    if (state != PTHREAD_CREATE_JOINABLE && state != PTHREAD_CREATE_DETACHED)
        return EINVAL;
    attributes->__detach_state = state;
    return 0;
}

WEAK int pthread_attr_getstacksize(const pthread_attr_t *restrict attributes, size_t *restrict size)
{
    *size = attributes->__stack_size;
    return 0;
}

WEAK int pthread_attr_setstacksize(pthread_attr_t *attributes, size_t size)
{
    if (size < PTHREAD_STACK_MIN || size > STACK_SIZE)
        return EINVAL;
    attributes->__stack_size = size;
    return 0;
}

/* The scheduler takes turns among the threads of all processes alike. */
WEAK int pthread_attr_getscope(const pthread_attr_t *restrict attributes, int *restrict scope)
{
    (void)attributes;
    *scope = PTHREAD_SCOPE_SYSTEM;
    return 0;
}

WEAK int pthread_attr_setscope(pthread_attr_t *attributes, int scope)
{
    (void)attributes;
    return scope == PTHREAD_SCOPE_SYSTEM ? 0 : scope == PTHREAD_SCOPE_PROCESS ? ENOTSUP : EINVAL;
}

WEAK int pthread_key_create(pthread_key_t *key, void (*destructor)(void *))
{
    return tss_create(key, destructor) == thrd_success ? 0 : EAGAIN;
}

WEAK int pthread_key_delete(pthread_key_t key)
{
    if (!_remi_is_key(key))
        return EINVAL;
    tss_delete(key);
    return 0;
}

WEAK void *pthread_getspecific(pthread_key_t key)
{
    return tss_get(key);
}

WEAK int pthread_setspecific(pthread_key_t key, const void *value)
{
    if (tss_set(key, (void *)value) == thrd_success)
        return 0;
    return _remi_is_key(key) ? ENOMEM : EINVAL;
}
