/* C11's thread-specific storage. A thread that sets no value pays nothing for it. */
#include <stdbool.h>
#include <stdlib.h>

#include "threads/locks.h"
#include "threads/thread.h"

/* A key is its slot plus a multiple of KEYS_MAX, so a value under a deleted key is never seen. */
static struct slot {
    tss_t key; /* 0 while the slot is free */
    tss_dtor_t destructor;
} slots[KEYS_MAX];
static struct __lock lock;

struct value {
    tss_t key;
    void *value;
};
static __thread struct value *values;

bool _remi_is_key(tss_t key)
{
    return key && slots[key % KEYS_MAX].key == key;
}

int tss_create(tss_t *key, tss_dtor_t destructor)
{
    static tss_t created;
    __retarget_lock_acquire(&lock);
    size_t index = 0;
    while (index < KEYS_MAX && slots[index].key)
        index++;
    if (index < KEYS_MAX) {
        *key = ++created * KEYS_MAX + index;
        slots[index] = (struct slot){*key, destructor};
    }
    __retarget_lock_release(&lock);
    return index < KEYS_MAX ? thrd_success : thrd_error;
}

void tss_delete(tss_t key)
{
    __retarget_lock_acquire(&lock);
    if (slots[key % KEYS_MAX].key == key)
        slots[key % KEYS_MAX] = (struct slot){0};
    __retarget_lock_release(&lock);
}

void *tss_get(tss_t key)
{
    return values && values[key % KEYS_MAX].key == key ? values[key % KEYS_MAX].value : NULL;
}

int tss_set(tss_t key, void *value)
{
    __retarget_lock_acquire(&lock);
    bool is_valid = _remi_is_key(key);
    if (is_valid && !values)
        values = calloc(KEYS_MAX, sizeof *values);
    if (is_valid && values)
        values[key % KEYS_MAX] = (struct value){key, value};
    __retarget_lock_release(&lock);
    return is_valid && values ? thrd_success : thrd_error;
}

/* Says whether a destructor ran, since it may have set another value. */
static bool destroy(size_t index)
{
    struct value held = values[index];
    if (!held.value)
        return false;
    __retarget_lock_acquire(&lock);
    tss_dtor_t destructor = slots[index].key == held.key ? slots[index].destructor : NULL;
    __retarget_lock_release(&lock);
    if (!destructor)
        return false;
    values[index].value = NULL;
    destructor(held.value);
    return true;
}

void _remi_end_storage(void)
{
    bool again = values;
    for (int round = 0; again && round < TSS_DTOR_ITERATIONS; round++) {
        again = false;
        for (size_t index = 0; index < KEYS_MAX; index++)
            again |= destroy(index);
    }
    struct value *old = values;
    values = NULL;
    free(old);
}
