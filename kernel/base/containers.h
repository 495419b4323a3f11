/* Circular lists, linked through a member of the things on them, and sets of small numbers. */
#ifndef BASE_CONTAINERS_H
#define BASE_CONTAINERS_H

#include "base/base.h"

/* Both a list's head and a member's link. All zeros is an empty list, and a member on none. */
struct list {
    struct list *next, *previous;
};

static inline bool list_is_empty(const struct list *list)
{
    return !list->next || list->next == list;
}

static inline bool list_is_linked(const struct list *link)
{
    return link->next;
}

/* Before a list's head is the end of the list. */
static inline void list_insert_before(struct list *place, struct list *link)
{
    if (!place->next)
        place->next = place->previous = place;
    *link = (struct list){place, place->previous};
    place->previous->next = link;
    place->previous = link;
}

static inline void list_append(struct list *list, struct list *link)
{
    list_insert_before(list, link);
}

/* Does nothing to a member that is on no list. */
static inline void list_remove(struct list *link)
{
    if (!link->next)
        return;
    link->previous->next = link->next;
    link->next->previous = link->previous;
    *link = (struct list){0};
}

static inline void *list_item_(const struct list *list, struct list *link, size_t offset)
{
    return link && link != list ? (char *)link - offset : NULL;
}

/* Null if there is none. */
#define list_first(list, type, member) \
    ((type *)list_item_(list, (list)->next, offsetof(type, member)))
#define list_next(list, item, member) \
    ((__typeof__(item))list_item_(list, (item)->member.next, offsetof(__typeof__(*(item)), member)))

/* The body may remove or free the item. */
#define list_for_each(list, type, item, member)                                   \
    for (__typeof__(type) *(item) = list_first(list, type, member), *next_##item; \
         (item) && (next_##item = list_next(list, item, member), true); (item) = next_##item)

#define BITMAP(name, bits) uint64_t name[(bits) / 64]

/* Adds the lowest number that the set lacks, and returns it. The caller knows that there is one. */
static inline unsigned bitmap_claim(uint64_t *words)
{
    unsigned word = 0;
    while (words[word] == UINT64_MAX)
        word++;
    unsigned bit = (unsigned)__builtin_ctzll(~words[word]);
    words[word] |= 1UL << bit;
    return word * 64 + bit;
}

static inline void bitmap_add(uint64_t *words, unsigned number)
{
    words[number / 64] |= 1UL << number % 64;
}

static inline void bitmap_release(uint64_t *words, unsigned number)
{
    words[number / 64] &= ~(1UL << number % 64);
}

static inline bool bitmap_has(const uint64_t *words, unsigned number)
{
    return words[number / 64] >> number % 64 & 1;
}

#endif
