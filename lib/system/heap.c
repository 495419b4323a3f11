/* What newlib's malloc needs, and what it lacks. */
#include <malloc.h>
#include <reent.h>
#include <remi/psl.h>
#include <stdlib.h>
#include <unistd.h>

#include "system/system.h"

void *_sbrk_r(REENT, ptrdiff_t change)
{
    long before = remi_trap1(TRAP_MOVE_BREAK, change);
    return (void *)(before < 0 ? fail(ENOMEM) : before);
}

/* newlib's own lets the product wrap around. */
void *_calloc_r(struct _reent *reent, size_t count, size_t size)
{
    size_t total;
    if (__builtin_mul_overflow(count, size, &total)) {
        errno = ENOMEM;
        return NULL;
    }
    void *memory = _malloc_r(reent, total);
    return memory ? memset(memory, 0, total) : NULL;
}

WEAK int posix_memalign(void **result, size_t alignment, size_t size)
{
    if (alignment < sizeof(void *) || (alignment & (alignment - 1)))
        return EINVAL;
    void *memory = _memalign_r(_REENT, alignment, size);
    if (!memory)
        return ENOMEM;
    *result = memory;
    return 0;
}

/* newlib's own refuses the alignments that are smaller than a pointer. */
WEAK void *aligned_alloc(size_t alignment, size_t size)
{
    if (alignment != 0 && (alignment & (alignment - 1)) == 0)
        return _memalign_r(_REENT, alignment, size);
    errno = EINVAL;
    return NULL;
}

WEAK int getpagesize(void)
{
    return VAX_PAGE_SIZE;
}
