/* Takes the place of kernel/base/objects.c, whose slabs would hide each object from ASan. */
#include "base/base.h"
#include <stdlib.h>

#define LARGEST (4UL << 20)

void *object_allocate(size_t size, enum urgency urgency)
{
    void *object = NULL;
    (void)urgency;
    if (size > LARGEST || memory_should_fail() ||
        posix_memalign(&object, size < PAGE_SIZE ? 16 : PAGE_SIZE, size) != 0)
        return NULL;
    memory_counts.objects++;
    return object;
}

void *object_allocate_zeroed(size_t size, enum urgency urgency)
{
    void *object = object_allocate(size, urgency);
    return object ? memset(object, 0, size) : NULL;
}

void object_free(void *object)
{
    memory_counts.objects -= object != NULL;
    free(object);
}

void objects_trim(void)
{
}
