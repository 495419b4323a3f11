/* Page protection, by real loads and stores in each mode. remi-options: --privileged */
#include "in_mode.h"
#include <errno.h>

/* By code, what kernel, executive, supervisor and user mode may do. */
static const char *const rights[16] = {
    "----", NULL,   "W---", "R---", "WWWW", "WW--", "WR--", "RR--",
    "WWW-", "WWR-", "WRR-", "RRR-", "WWWR", "WWRR", "WRRR", "RRRR",
};

static _Alignas(VAX_PAGE_SIZE) volatile char pages[3][VAX_PAGE_SIZE];
VAX_DATA(KERNEL) static _Alignas(VAX_PAGE_SIZE) char kernel_data[VAX_PAGE_SIZE];
VAX_DATA(EXECUTIVE) static _Alignas(VAX_PAGE_SIZE) char executive_data[VAX_PAGE_SIZE];
VAX_DATA(SUPERVISOR) static _Alignas(VAX_PAGE_SIZE) char supervisor_data[VAX_PAGE_SIZE];

static long result;

static void protect(const volatile void *page, int code)
{
    if (vax_set_protection(page, VAX_PAGE_SIZE, code) != 0)
        check(false, "the test may protect its own page");
}

/* 'W', 'R' or '-'; or '?' if a fault is not the one that it should be. */
static char try_access(int mode, uintptr_t address, unsigned write_fault)
{
    unsigned loaded = attempt_in(mode, load, address);
    if (loaded && (caught.address != (void *)address || caught.access != MI_ACCESS_READ))
        return '?';
    unsigned stored = attempt_in(mode, store, address);
    if (stored && (caught.address != (void *)address || caught.access != MI_ACCESS_WRITE))
        return '?';
    if (!loaded)
        return !stored ? 'W' : stored == write_fault ? 'R' : '?';
    return loaded == 0x4401 && stored == 0x4401 ? '-' : '?';
}

static const char *rights_at(const volatile void *address, unsigned write_fault)
{
    static char seen[VAX_MODES + 1];
    for (int mode = 0; mode < VAX_MODES; mode++)
        seen[mode] = try_access(mode, (uintptr_t)address, write_fault);
    return seen;
}

static void probe_page(uintptr_t mode)
{
    result = vax_probew((int)mode, pages[1], 1)   ? 'W'
             : vax_prober((int)mode, pages[1], 1) ? 'R'
                                                  : '-';
}

static void probe_from(uintptr_t operand)
{
    in_mode(VAX_KERNEL, probe_page, operand);
}

static bool probes_agree(const char *wanted)
{
    bool agree = true;
    for (int previous = 0; previous < VAX_MODES; previous++) {
        for (int operand = 0; operand < VAX_MODES; operand++) {
            in_mode(previous, probe_from, (uintptr_t)operand);
            agree &= result == wanted[previous > operand ? previous : operand];
        }
    }
    return agree;
}

static void check_codes(void)
{
    for (int code = 0; code < 16; code++) {
        if (!rights[code])
            continue;
        protect(pages[1], code);
        check_text(rights_at(&pages[1][code], strchr(rights[code], 'W') ? 0x4401 : 0x4402),
                   rights[code], named("VAX-1: loads and stores under code %d", code));
        check(probes_agree(rights[code]),
              named("VAX-4: probes of code %d, for each operand and previous mode", code));
    }
    check_equal(vax_set_protection(pages[1], 1, 1), -EINVAL, "VAX-1: code 1 is refused");
    check_text(rights_at(pages[1], 0x4402), "RRRR", "VAX-1: and the page stays as it was");
}

static void check_ranges(void)
{
    protect(pages[1], VAX_KW);
    check(vax_probew(VAX_USER, pages[0], VAX_PAGE_SIZE), "VAX-4: up to a closed page is allowed");
    check(!vax_prober(VAX_USER, pages[0], VAX_PAGE_SIZE + 1), "VAX-4: one byte more is not");
    check(!vax_prober(VAX_USER, pages, sizeof pages) && !vax_probew(VAX_USER, pages, sizeof pages),
          "VAX-4: a closed page between two open ones is found");
    check(!vax_prober(VAX_USER, pages[2], SIZE_MAX), "VAX-4: a range that wraps is refused");
    check(!vax_prober(VAX_USER, NULL, 1), "VAX-4: page zero is refused");
}

static void open_page(uintptr_t address)
{
    result = vax_set_protection((void *)(address & -VAX_PAGE_SIZE), 1, VAX_UW);
}

static void check_owner(int owner, char *page, const char *wanted)
{
    check_text(rights_at(page, 0), wanted, named("VAX-1: %s data is private", mode_name(owner)));
    for (int mode = VAX_USER; mode >= 0; mode--) {
        in_mode(mode, open_page, (uintptr_t)page);
        check_equal(result, mode > owner ? -EPERM : 0,
                    named("VAX-1: %s mode %s protect %s data", mode_name(mode),
                          mode > owner ? "may not" : "may", mode_name(owner)));
    }
    check_text(rights_at(page, 0), "WWWW", "VAX-1: and the change holds in every mode");
}

static void jump_to(uintptr_t address)
{
    ((void (*)(void))address)();
}

static void check_image(void)
{
    const void *parts[] = {(const void *)catch_any, &mi_record_catch_any,
                           mi_descriptions_catch_any};
    for (size_t i = 0; i < 3; i++) {
        const char *part = (const char *[]){"code", "programs", "descriptions"}[i];
        check_text(rights_at(parts[i], 0x4402), "RRRR", named("VAX-1: nobody writes %s", part));
        in_mode(VAX_EXECUTIVE, open_page, (uintptr_t)parts[i]);
        check_equal(result, -EPERM, named("VAX-1: the image's %s belong to the kernel", part));
    }
    check_text(rights_at((const void *)call_in_executive, 0x4402), "RR--",
               "VAX-1: outer modes cannot read executive code");
    check_equal(attempt_in(VAX_SUPERVISOR, jump_to, (uintptr_t)call_in_executive), 0x4401,
                "VAX-1: nor run it");

    pages[0][0] = (char)0xC3; /* RET */
    protect(pages[0], VAX_UW | VAX_EXECUTE);
    check_equal(attempt(jump_to, pages[0]), 0, "VAX-1: a mode may run code that it wrote");
    check_equal(attempt_in(VAX_SUPERVISOR, jump_to, (uintptr_t)pages[0]), 0x4401,
                "VAX-1: an inner mode never runs it");
}

static void find_interrupt_table(void)
{
    struct __attribute__((packed)) {
        uint16_t limit;
        long base;
    } table;
    __asm__ volatile("sidt %0" : "=m"(table));
    result = table.base;
}

static void read_page_tables(uintptr_t root)
{
    __asm__ volatile("mov %%cr3, %0" : "=r"(root));
}

/* On x86's rings 1 and 2, the loads and stores would work. */
static void check_kernel(void)
{
    in_kernel(find_interrupt_table);
    uintptr_t table = (uintptr_t)result;
    check_equal(attempt_in(VAX_KERNEL, load, table), 0, "VAX-1: kernel mode reads the kernel");
    check_equal(attempt_in(VAX_KERNEL, read_page_tables, 0), 0, "VAX-1: and is ring 0");
    for (int mode = VAX_EXECUTIVE; mode <= VAX_USER; mode++) {
        check_equal(try_access(mode, table, 0), '-',
                    named("VAX-1: %s mode cannot touch the kernel", mode_name(mode)));
        check_equal(attempt_in(mode, read_page_tables, 0), 0x6010,
                    named("VAX-1: %s mode has no privileged instruction", mode_name(mode)));
    }
}

int main(void)
{
    check_codes();
    check_ranges();
    check_owner(VAX_KERNEL, kernel_data, "W---");
    check_owner(VAX_EXECUTIVE, executive_data, "WW--");
    check_owner(VAX_SUPERVISOR, supervisor_data, "WWW-");
    check_image();
    check_kernel();
    return checks_done();
}
