/* The kernel's allocators: runs of pages, and objects of any size on top of them. */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include "base/base.h"

/* A few pages are kept for what it takes to tell a program that memory has run out. */
enum urgency {
    ORDINARY,
    URGENT,
};

struct memory_counts {
    size_t total_pages, free_pages, objects, object_bytes;
};

extern struct memory_counts memory_counts;

/* Takes over the boot ranges, apart from the image and `reserved`. */
void pages_start(const struct arch_boot *boot, struct arch_range reserved);

/* 2 to the `order` pages, as they were left; or null. */
void *pages_allocate(unsigned order, enum urgency urgency);
void *page_allocate_zeroed(enum urgency urgency);
void pages_free(void *pages);

/* 16-byte aligned; or null. The first leaves the bytes as they were. */
void *object_allocate(size_t size, enum urgency urgency);
void *object_allocate_zeroed(size_t size, enum urgency urgency);
void object_free(void *object);

/* For tests: makes the nth allocation from now fail. Returns what was left of the last such n. */
size_t memory_fail_after(size_t allocations);
bool memory_should_fail(void);

#endif
