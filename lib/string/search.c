/* What newlib lacks of <search.h>: linear search, and doubly linked queues. */
#include <search.h>

#include "system/system.h"

/* NOLINTNEXTLINE(readability-non-const-parameter): the prototype is POSIX's. */
WEAK void *lfind(const void *key, const void *items, size_t *count, size_t size,
                 int (*compare)(const void *, const void *))
{
    for (size_t index = 0; index < *count; index++)
        if (compare(key, (const char *)items + index * size) == 0)
            return (char *)items + index * size;
    return NULL;
}

WEAK void *lsearch(const void *key, void *items, size_t *count, size_t size,
                   int (*compare)(const void *, const void *))
{
    void *found = lfind(key, items, count, size, compare);
    return found ? found : memcpy((char *)items + (*count)++ * size, key, size);
}

/* How every element of a queue starts. */
struct links {
    struct links *next, *previous;
};

/* A circular queue is begun by inserting an element after itself. */
WEAK void insque(void *element, void *after)
{
    struct links *added = element, *previous = after;
    struct links *next = previous ? previous->next : NULL;
    *added = (struct links){next, previous};
    if (previous)
        previous->next = added;
    if (next)
        next->previous = added;
}

WEAK void remque(void *element)
{
    const struct links *removed = element;
    if (removed->next)
        removed->next->previous = removed->previous;
    if (removed->previous)
        removed->previous->next = removed->next;
}
