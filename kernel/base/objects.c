/*
 * Small objects share a slab: a page of objects of one size, after a header. Larger ones get whole
 * pages, and are told apart by being page-aligned. A slab goes back as soon as it is empty.
 */
#include "base/list.h"
#include "base/memory.h"

#define SMALLEST_SHIFT 5
#define SIZE_CLASSES 6
#define LARGEST (1UL << (SMALLEST_SHIFT + SIZE_CLASSES - 1))

struct slab {
    struct list link; /* on its class's list while it has room */
    void *freed;      /* each freed object points to the next */
    uint16_t untouched, used, size_class;
    _Alignas(16) char objects[];
};

static struct list slabs_with_room[SIZE_CLASSES];

/* The least n for which 2 to the (shift + n) is `size` or more. */
static unsigned doublings(size_t size, unsigned shift)
{
    return size <= 1UL << shift ? 0 : 64 - (unsigned)__builtin_clzl(size - 1) - shift;
}

static size_t object_size(const struct slab *slab)
{
    return 1UL << (SMALLEST_SHIFT + slab->size_class);
}

static struct slab *slab_with_room(unsigned size_class, enum urgency urgency)
{
    struct slab *slab = list_first(&slabs_with_room[size_class], struct slab, link);
    if (slab)
        return memory_should_fail() ? NULL : slab;
    slab = pages_allocate(0, urgency);
    if (slab) {
        *slab = (struct slab){.untouched = offsetof(struct slab, objects),
                              .size_class = (uint16_t)size_class};
        list_append(&slabs_with_room[size_class], &slab->link);
    }
    return slab;
}

static void *allocate_small(size_t size, enum urgency urgency)
{
    struct slab *slab = slab_with_room(doublings(size, SMALLEST_SHIFT), urgency);
    if (!slab)
        return NULL;
    void *object = slab->freed;
    if (object) {
        slab->freed = *(void **)object;
    } else {
        object = (char *)slab + slab->untouched;
        slab->untouched += object_size(slab);
    }
    slab->used++;
    if (!slab->freed && slab->untouched + object_size(slab) > PAGE_SIZE)
        list_remove(&slab->link);
    memory_counts.object_bytes += object_size(slab);
    return object;
}

void *object_allocate(size_t size, enum urgency urgency)
{
    void *object = size <= LARGEST
                       ? allocate_small(size, urgency)
                       : pages_allocate(doublings(size, __builtin_ctzl(PAGE_SIZE)), urgency);
    memory_counts.objects += object != NULL;
    return object;
}

void *object_allocate_zeroed(size_t size, enum urgency urgency)
{
    void *object = object_allocate(size, urgency);
    return object ? memset(object, 0, size) : NULL;
}

void object_free(void *object)
{
    if (!object)
        return;
    memory_counts.objects--;
    struct slab *slab = (struct slab *)round_down((uintptr_t)object, PAGE_SIZE);
    if ((void *)slab == object) {
        pages_free(object);
        return;
    }
    memory_counts.object_bytes -= object_size(slab);
    *(void **)object = slab->freed;
    slab->freed = object;
    if (--slab->used == 0) {
        list_remove(&slab->link);
        pages_free(slab);
    } else if (!list_is_linked(&slab->link)) {
        list_append(&slabs_with_room[slab->size_class], &slab->link);
    }
}
