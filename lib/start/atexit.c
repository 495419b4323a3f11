/*
 * The list of exit functions. newlib's own has room for only 32, and calls them with its lock
 * held, which would keep ASTs and events from them.
 */
#include "start/atexit.h"

#include <stdlib.h>

#include "threads/locks.h"

/* C promises this many, so they must not depend on the heap. */
#define PROMISED 32

/* In newlib's order. */
enum kind {
    KIND_ATEXIT,
    KIND_ON_EXIT,
    KIND_CXA,
};

struct entry {
    struct entry *older;
    void (*function)(void);
    void *argument;
    enum kind kind;
};

static struct __lock lock;
static struct entry *newest;

static struct entry *new_entry(void)
{
    static struct entry promised[PROMISED];
    static size_t used;
    return used < PROMISED ? &promised[used++] : malloc(sizeof(struct entry));
}

/* `object` names a shared object, and a static program has none. */
int __register_exitproc(int kind, void (*function)(void), void *argument, void *object)
{
    (void)object;
    __retarget_lock_acquire(&lock);
    struct entry *entry = new_entry();
    if (entry) {
        *entry = (struct entry){newest, function, argument, kind};
        newest = entry;
    }
    __retarget_lock_release(&lock);
    return entry ? 0 : -1;
}

static struct entry *take_newest(void)
{
    __retarget_lock_acquire(&lock);
    struct entry *entry = newest;
    if (entry)
        newest = entry->older;
    __retarget_lock_release(&lock);
    return entry;
}

void __call_exitprocs(int status, void *object)
{
    (void)object;
    for (struct entry *entry; (entry = take_newest());) {
        if (entry->kind == KIND_ON_EXIT)
            ((void (*)(int, void *))entry->function)(status, entry->argument);
        else if (entry->kind == KIND_CXA)
            ((void (*)(void *))entry->function)(entry->argument);
        else
            entry->function();
    }
}
