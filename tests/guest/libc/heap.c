/*
 * malloc and its kin, up to and past the end of memory.
 * remi-options: --memory 32M
 */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

#include "check.h"

#define MEBIBYTE (1 << 20)

static uintptr_t address_of(void *memory)
{
    void *volatile hidden = memory;
    uintptr_t address = memory ? (uintptr_t)hidden : 1;
    free(memory);
    return address; /* NOLINT(clang-analyzer-unix.Malloc): only its bits are used. */
}

static bool is_refused(void *memory)
{
    return address_of(memory) == 1 && errno == ENOMEM;
}

/* Takes and writes all that there is, gives it back, and returns how many mebibytes it was. */
static int exhaust(void)
{
    void **newest = NULL;
    int count = 0;
    for (void **block; (block = malloc(MEBIBYTE)); count++, newest = block) {
        memset(block, 1, MEBIBYTE);
        *block = newest;
    }
    for (void **older; newest; newest = older) {
        older = *newest;
        free(newest);
    }
    return count;
}

static void check_mallinfo(void)
{
    struct mallinfo before = mallinfo();
    void *volatile block = malloc(MEBIBYTE);
    struct mallinfo after = mallinfo();
    free(block);
    check_equal((after.uordblks - before.uordblks) / 1024, 1024, "mallinfo counts what is in use");
    check_equal(after.uordblks + after.fordblks, after.arena, "and its fields add up");
}

int main(void)
{
    uintptr_t bits = 0;
    void *blocks[100];
    for (size_t size = 0; size < 100; size++)
        bits |= (uintptr_t)(blocks[size] = malloc(size + 1));
    for (size_t size = 0; size < 100; size++)
        bits |= address_of(blocks[size]);
    check_equal(bits % 16, 0, "malloc aligns to 16 bytes");
    check_equal(address_of(aligned_alloc(4096, 4096)) % 4096, 0, "aligned_alloc to a page");
    check_equal(address_of(aligned_alloc(2, 2)) % 2, 0, "aligned_alloc to less than a pointer");

    void *memory = NULL;
    check(posix_memalign(&memory, 256, 1) == 0 && address_of(memory) % 256 == 0, "posix_memalign");
    check_equal(posix_memalign(&memory, 24, 1), EINVAL, "it wants a power of two");

    volatile size_t half = SIZE_MAX / 2 + 2;
    check(is_refused(calloc(half, 2)), "calloc refuses a product that wraps around");
    errno = 0;
    check(is_refused(malloc(half)), "malloc refuses an absurd size");

    errno = 0;
    int count = exhaust();
    check(count >= 16 && count < 32 && errno == ENOMEM, "MCH-6: malloc gives null at the end");
    check_equal(exhaust(), count, "and all of it can be had again");
    char *cleared = calloc(MEBIBYTE, 1);
    check(cleared && !memchr(cleared, 1, MEBIBYTE), "calloc clears memory that was used");
    free(cleared);
    check_mallinfo();
    return checks_done();
}
