/*
 * Small objects share a slab: a page of objects of one size, after a header. Larger ones get whole
 * pages, and are told apart by being page-aligned. An empty slab goes back, unless it is the only
 * one of its size with room: much of what the kernel allocates is freed again a moment later.
 */
#include "base/containers.h"

#define SMALLEST_SHIFT 5
#define SIZE_CLASSES 6
#define LARGEST (1UL << (SMALLEST_SHIFT + SIZE_CLASSES - 1))

struct slab {
    struct list link; /* on its class's list while it has room */
    void *free;       /* each free object points to the next */
    uint32_t used, size_class;
    _Alignas(16) char objects[];
};

static struct list slabs_with_room[SIZE_CLASSES];

/* The least n for which 2 to the (shift + n) is `size` or more. */
static unsigned doublings(size_t size, unsigned shift)
{
    return size <= 1UL << shift ? 0 : 64 - (unsigned)__builtin_clzl(size - 1) - shift;
}

static size_t object_size(unsigned size_class)
{
    return 1UL << (SMALLEST_SHIFT + size_class);
}

static COLD struct slab *new_slab(unsigned size_class, enum urgency urgency)
{
    struct slab *slab = pages_allocate(0, urgency);
    if (!slab)
        return NULL;
    *slab = (struct slab){.size_class = size_class};
    for (size_t count = (PAGE_SIZE - sizeof *slab) / object_size(size_class); count--;) {
        void **object = (void **)(slab->objects + count * object_size(size_class));
        *object = slab->free;
        slab->free = object;
    }
    list_append(&slabs_with_room[size_class], &slab->link);
    return slab;
}

static void *allocate_small(unsigned size_class, enum urgency urgency)
{
    struct slab *slab = list_first(&slabs_with_room[size_class], struct slab, link);
    if (slab ? memory_should_fail() : !(slab = new_slab(size_class, urgency)))
        return NULL;
    void **object = slab->free;
    /* NOLINTNEXTLINE(clang-analyzer-core.NullDereference): a slab with room has a free object */
    slab->free = *object;
    slab->used++;
    if (!slab->free)
        list_remove(&slab->link);
    memory_counts.object_bytes += object_size(size_class);
    return object;
}

HOT void *object_allocate(size_t size, enum urgency urgency)
{
    void *object = size <= LARGEST
                       ? allocate_small(doublings(size, SMALLEST_SHIFT), urgency)
                       : pages_allocate(doublings(size, __builtin_ctzl(PAGE_SIZE)), urgency);
    memory_counts.objects += object != NULL;
    return object;
}

void *object_allocate_zeroed(size_t size, enum urgency urgency)
{
    void *object = object_allocate(size, urgency);
    return object ? memset(object, 0, size) : NULL;
}

static COLD void free_slab(struct slab *slab)
{
    list_remove(&slab->link);
    pages_free(slab);
}

HOT void object_free(void *object)
{
    if (!object)
        return;
    memory_counts.objects--;
    struct slab *slab = (struct slab *)round_down((uintptr_t)object, PAGE_SIZE);
    if ((void *)slab == object) {
        pages_free(object);
        return;
    }
    memory_counts.object_bytes -= object_size(slab->size_class);
    if (!slab->free)
        list_append(&slabs_with_room[slab->size_class], &slab->link);
    *(void **)object = slab->free;
    slab->free = object;
    if (--slab->used == 0 && slab->link.next != slab->link.previous)
        free_slab(slab);
}

void objects_trim(void)
{
    for (unsigned size_class = 0; size_class < SIZE_CLASSES; size_class++)
        list_for_each(&slabs_with_room[size_class], struct slab, slab, link)
            if (slab->used == 0)
                free_slab(slab);
}
