/* Anonymous mmap, munmap and mprotect, by real loads and stores. remi-options: --privileged */
#include "../vax/in_mode.h"
#include <errno.h>
#include <stdlib.h>
#include <sys/mman.h>

#define PAGE ((size_t)VAX_PAGE_SIZE)
#define READ_WRITE (PROT_READ | PROT_WRITE)
#define RETURN_INSTRUCTION 0xC3

#define check_error(call, wanted) \
    check_equal((long)(call) == -1 ? errno : 0, wanted, #call ": " #wanted)

VAX_DATA(EXECUTIVE) static _Alignas(VAX_PAGE_SIZE) char executive_data[VAX_PAGE_SIZE];
static int inner_result;

static char *map(void *address, size_t size, int rights)
{
    return mmap(address, size, rights, MAP_PRIVATE | MAP_ANONYMOUS | (address ? MAP_FIXED : 0), -1,
                0);
}

static void run(uintptr_t address)
{
    ((void (*)(void))address)();
}

static void check_mapping(void)
{
    uint64_t before = remi_statistics().process_pages;
    char *pages = map(NULL, 2 * PAGE + 1, READ_WRITE);
    check_equal(remi_statistics().process_pages - before, 3, "a mapping is whole pages");
    check((uintptr_t)pages % PAGE == 0 && pages[0] == 0 && pages[3 * PAGE - 1] == 0, "of zeros");
    memset(pages, 1, 3 * PAGE);
    check(map(pages, PAGE, READ_WRITE) == pages && pages[0] == 0 && pages[PAGE] == 1,
          "MAP_FIXED replaces only the pages that it covers");
    check_equal(attempt_in(VAX_EXECUTIVE, load, (uintptr_t)pages + PAGE), 0, "any mode can use it");
    check_equal(munmap(pages + PAGE, 1), 0, "the middle is unmapped");
    check_equal(attempt(load, pages + PAGE), MI_SPACE_ADDRESSING, "and is then gone");
    check_equal(attempt_in(VAX_EXECUTIVE, load, (uintptr_t)pages + PAGE), MI_SPACE_ADDRESSING,
                "for every mode");
    check_equal(pages[2 * PAGE], 1, "while the rest stays");
    check_error(mprotect(pages, 3 * PAGE, PROT_READ), ENOMEM);

    before = remi_statistics().process_pages;
    munmap(pages, 3 * PAGE);
    check_equal(before - remi_statistics().process_pages, 2, "munmap passes over a hole");
}

static void check_finding_room(void)
{
    char *first = map(NULL, PAGE, READ_WRITE), *taken = map(first + 2 * PAGE, PAGE, READ_WRITE);
    check(map(NULL, 2 * PAGE, READ_WRITE) == taken + PAGE, "a gap that is too small is left");
    char *last = (char *)REMI_MAPPINGS_START + REMI_MAPPINGS_SIZE - PAGE;
    check(map(last, PAGE, READ_WRITE) == last, "the last page can be mapped");
    check_error(map(last, PAGE + 1, READ_WRITE), EINVAL);
}

static void check_protection(void)
{
    char *page = map(NULL, PAGE, PROT_NONE);
    check_equal(attempt(load, page), MI_PROTECTION, "PROT_NONE keeps a load out");
    check(mprotect(page, PAGE, READ_WRITE) == 0 && attempt(store, page) == 0, "until mprotect");
    page[0] = (char)RETURN_INSTRUCTION;
    check_equal(attempt(run, page), MI_PROTECTION, "data cannot be run");
    check(mprotect(page, PAGE, PROT_READ | PROT_EXEC) == 0 && attempt(run, page) == 0,
          "until it has PROT_EXEC");
    check_equal(attempt(store, page), MI_LITERAL_CHANGED, "and then cannot be written");
    check_equal(attempt_in(VAX_EXECUTIVE, run, (uintptr_t)page), MI_PROTECTION,
                "nor run by an inner mode");

    char *heap = aligned_alloc(PAGE, PAGE);
    check(mprotect(heap, PAGE, PROT_READ) == 0 && attempt(store, heap) == MI_LITERAL_CHANGED &&
              mprotect(heap, PAGE, READ_WRITE) == 0,
          "mprotect works on the heap too");
    free(heap);
}

static void open_own_page(uintptr_t rights)
{
    inner_result = mprotect(executive_data, PAGE, (int)rights);
}

static void check_inner_pages(void)
{
    void *code = (void *)((uintptr_t)run / PAGE * PAGE);
    check_error(mprotect(code, PAGE, READ_WRITE | PROT_EXEC), EACCES);
    check_error(mprotect(executive_data, PAGE, PROT_READ), EACCES);
    check_error(map(executive_data, PAGE, READ_WRITE), EINVAL);
    check_error(munmap(executive_data, PAGE), EINVAL);
    in_mode(VAX_EXECUTIVE, open_own_page, PROT_READ);
    check_equal(inner_result, -1, "an inner mode cannot open its page by mistake");
    check(attempt(load, executive_data) == MI_PROTECTION &&
              attempt_in(VAX_EXECUTIVE, store, (uintptr_t)executive_data) == 0,
          "so it is as it was");
}

static void check_refusals(void)
{
    char *page = map(NULL, PAGE, READ_WRITE);
    check_error(map(NULL, 0, READ_WRITE), EINVAL);
    check_error(map(NULL, SIZE_MAX, READ_WRITE), ENOMEM);
    check_error(map(NULL, PAGE, 8), EINVAL);
    check_error(map(page + 1, PAGE, READ_WRITE), EINVAL);
    check_error(mmap(NULL, PAGE, READ_WRITE, MAP_ANONYMOUS, -1, 0), EINVAL);
    check_error(mmap(NULL, PAGE, READ_WRITE, MAP_PRIVATE, -1, 0), EBADF);
    check_error(munmap(page, 0), EINVAL);
    check_error(munmap(page, SIZE_MAX), EINVAL);
    check_error(mprotect(page + 1, 1, PROT_READ), EINVAL);
    remi_set_quota((remi_statistics().process_pages + 16) * PAGE);
    check_error(map(NULL, 32 * PAGE, READ_WRITE), ENOMEM);
}

int main(void)
{
    check_mapping();
    check_finding_room();
    check_protection();
    check_inner_pages();
    check_refusals();
    return checks_done();
}
