/* A handler mends the cause of an exception, and has the instruction run again. */
#include <mi.h>
#include <stdio.h>
#include <vax.h>

static _Alignas(VAX_PAGE_SIZE) volatile char pages[4][VAX_PAGE_SIZE];

/* A write barrier: the first store to a page is a real page fault, and opens that page. */
MI_PROGRAM(open_page)
{
    size_t page = (size_t)((char *)mi_exception().address - (char *)pages) / VAX_PAGE_SIZE;
    printf("first write to page %zu\n", page);
    vax_set_protection(pages[page], VAX_PAGE_SIZE, VAX_UW);
    mi_retry();
}

MI_PROGRAM(write_pages, MI_ON(MI_LITERAL_CHANGED, MI_EXTERNAL(open_page)))
{
    vax_set_protection(pages, sizeof pages, VAX_UR);
    pages[2][10] = 'o';
    pages[2][11] = 'k';
    pages[0][99] = '!';
    printf("stored %c%c%c\n", pages[2][10], pages[2][11], pages[0][99]);
}

/* A retry of a checked operation reads its operands again. The user data says which to mend. */
MI_PROGRAM(use_one)
{
    puts("nobody to share with, so dividing by 1");
    *(int *)mi_argument(1) = 1;
    mi_retry();
}

static int people;

MI_PROGRAM(share, MI_ON(MI_ZERO_DIVIDE, MI_EXTERNAL(use_one), MI_USER_DATA(&people)))
{
    int each = 0;
    mi_divide(&each, 12, people);
    printf("%d each\n", each);
}

int main(void)
{
    mi_call(write_pages);
    mi_call(share);
    return 0;
}
