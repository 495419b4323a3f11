/* What newlib lacks of <search.h>: linear search, and doubly linked queues. */
#include <search.h>

#include "system/system.h"

typedef int comparison(const void *, const void *);

/* Returns `count` if it is not there. */
static size_t index_of(const void *key, const char *items, size_t count, size_t size,
                       comparison *compare)
{
    size_t index = 0;
    while (index < count && compare(key, items + index * size) != 0)
        index++;
    return index;
}

/* NOLINTNEXTLINE(readability-non-const-parameter): the prototype is POSIX's. */
WEAK void *lfind(const void *key, const void *items, size_t *count, size_t size,
                 comparison *compare)
{
    size_t index = index_of(key, items, *count, size, compare);
    return index < *count ? (char *)items + index * size : NULL;
}

WEAK void *lsearch(const void *key, void *items, size_t *count, size_t size, comparison *compare)
{
    size_t index = index_of(key, items, *count, size, compare);
    if (index == *count)
        memcpy((char *)items + (*count)++ * size, key, size);
    return (char *)items + index * size;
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
