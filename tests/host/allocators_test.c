/* The page and object allocators, on a piece of the host's memory with two holes in it. */
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

/* NOLINTBEGIN(bugprone-suspicious-include) */
#include "base/objects.c"
#include "base/pages.c"
/* NOLINTEND(bugprone-suspicious-include) */

#define PAGES 3000
#define BLOCKS 400
#define IMAGE_BYTE 0x1A

static _Alignas(PAGE_SIZE) char memory[PAGES * PAGE_SIZE];
static const struct arch_range image = {memory + 700 * PAGE_SIZE + 5, memory + 710 * PAGE_SIZE + 5};
static const struct arch_range reserved = {memory + 512 * PAGE_SIZE, memory + 600 * PAGE_SIZE};

void *arch_physical_memory(uintptr_t address)
{
    return memory + address;
}

static int start(void **unused)
{
    (void)unused;
    struct arch_boot boot = {.memory = {{memory + 300 * PAGE_SIZE + 1, memory + 900 * PAGE_SIZE},
                                        {memory + 1000 * PAGE_SIZE, memory + sizeof memory}},
                             .memory_count = 2,
                             .image = image};
    memset(image.start, IMAGE_BYTE, (size_t)(image.end - image.start));
    pages_start(&boot, reserved);
    return 0;
}

static void assert_all_free(void)
{
    objects_trim();
    assert_int_equal(memory_counts.free_pages, memory_counts.total_pages);
    assert_int_equal(memory_counts.objects + memory_counts.object_bytes, 0);
    void *largest = pages_allocate(10, ORDINARY);
    assert_ptr_equal(largest, memory + 1024 * PAGE_SIZE);
    pages_free(largest);
}

static bool is_outside(const char *page, struct arch_range range)
{
    return page + PAGE_SIZE <= range.start || page >= range.end;
}

static void every_page_is_given_once_and_the_last_only_when_urgent(void **unused)
{
    (void)unused;
    static char *pages[PAGES];
    static bool is_given[PAGES];
    size_t count = 0;
    while ((pages[count] = pages_allocate(0, ORDINARY)))
        count++;
    assert_int_equal(memory_counts.free_pages, RESERVED_PAGES);
    while ((pages[count] = pages_allocate(0, URGENT)))
        count++;
    assert_int_equal(count, 599 + 2000 - 11 - 88 - 1); /* less the holes and the block states */
    while (count--) {
        assert_true(is_outside(pages[count], image) && is_outside(pages[count], reserved));
        assert_false(is_given[page_number(pages[count])]);
        is_given[page_number(pages[count])] = true;
        pages_free(pages[count]);
    }
    assert_int_equal(*image.start & image.end[-1], IMAGE_BYTE);
    assert_all_free();
}

struct block {
    uint8_t *bytes;
    size_t size;
};

static void free_checked(struct block *block, uint8_t pattern)
{
    for (size_t i = 0; block->bytes && i < block->size; i += 7)
        if (block->bytes[i] != pattern)
            fail_msg("an object of %zu bytes was overwritten", block->size);
    object_free(block->bytes);
}

static void random_objects_never_overlap_and_all_come_back(void **unused)
{
    (void)unused;
    static struct block blocks[BLOCKS];
    unsigned seed = 1;
    for (int step = 0; step < 50000; step++) {
        size_t index = (size_t)rand_r(&seed) % BLOCKS, size = 1UL << rand_r(&seed) % 16;
        free_checked(&blocks[index], (uint8_t)index);
        size += (size_t)(rand_r(&seed) % 3) - 1;
        blocks[index] = (struct block){object_allocate(size, ORDINARY), size};
        if (!blocks[index].bytes || (uintptr_t)blocks[index].bytes % 16)
            abort();
        memset(blocks[index].bytes, (uint8_t)index, size);
    }
    for (size_t index = 0; index < BLOCKS; index++)
        free_checked(&blocks[index], (uint8_t)index);
    assert_all_free();
}

static void an_object_larger_than_any_block_is_refused(void **unused)
{
    (void)unused;
    assert_null(object_allocate((PAGE_SIZE << (ORDERS - 1)) + 1, URGENT));
    assert_null(object_allocate(SIZE_MAX, URGENT));
    assert_all_free();
}

static void exactly_the_nth_allocation_fails(void **unused)
{
    (void)unused;
    static const size_t sizes[] = {32, 32, PAGE_SIZE, 500};
    for (size_t n = 1; n <= COUNT_OF(sizes); n++) {
        void *objects[COUNT_OF(sizes)];
        memory_fail_after(n);
        for (size_t i = 0; i < COUNT_OF(sizes); i++)
            assert_int_equal(!(objects[i] = object_allocate(sizes[i], URGENT)), i + 1 == n);
        assert_int_equal(memory_fail_after(0), 0);
        for (size_t i = 0; i < COUNT_OF(sizes); i++)
            object_free(objects[i]);
    }
    assert_all_free();
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_page_is_given_once_and_the_last_only_when_urgent),
        cmocka_unit_test(random_objects_never_overlap_and_all_come_back),
        cmocka_unit_test(an_object_larger_than_any_block_is_refused),
        cmocka_unit_test(exactly_the_nth_allocation_fails),
    };
    return cmocka_run_group_tests(tests, start, NULL);
}
