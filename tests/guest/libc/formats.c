/* stdio's C99 formats, libm, and the copying functions at every alignment. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <wchar.h>

#include "check.h"

static void check_formats(void)
{
    char text[100];
    (void)snprintf(text, sizeof text, "%zu %lld %hhd %jx %td", SIZE_MAX, -9000000000LL, (char)-3,
                   (uintmax_t)1 << 40, (ptrdiff_t)-1);
    check_text(text, "18446744073709551615 -9000000000 -3 10000000000 -1", "C99 integer formats");
    (void)snprintf(text, sizeof text, "%.3f %a %.20Lg %g", 2.0 / 3, 0.75, 1 + 0x1p-60L, INFINITY);
    check_text(text, "0.667 0x1.8p-1 1.0000000000000000009 inf", "floating formats");

    long long wide = 0;
    long double precise = 0;
    /* NOLINTNEXTLINE(cert-err34-c): sscanf is what is tested. */
    check(sscanf("-9000000000 0.5", "%lld %Lf", &wide, &precise) == 2 && wide == -9000000000LL &&
              precise == 0.5L,
          "scanf reads long long and long double");
    volatile double two = 2;
    check(fabs(pow(sin(two), two) + pow(cos(two), two) - 1) < 1e-15, "libm is linked by default");
}

/* Ten arguments are more than the registers hold, so some come from the stack. */
static void check_numbered_arguments(void)
{
    char text[100];
    (void)snprintf(text, sizeof text, "%2$s %1$s %2$s", "one", "two");
    check_text(text, "two one two", "printf takes numbered arguments");
    (void)snprintf(text, sizeof text, "%10$Lg %9$lld %8$.*7$f %6$*5$d %4$c%3$c %2$g %1$s", "end",
                   0.5, 'b', 'a', 3, 7, 2, 0.126, -9000000000LL, 1.5L);
    check_text(text, "1.5 -9000000000 0.13   7 ab 0.5 end", "of every type, and as widths");

    wchar_t wide[20];
    (void)swprintf(wide, 20, L"%2$ls%% %3$g %1$d", 1, L"two", 0.5);
    check(wcscmp(wide, L"two% 0.5 1") == 0, "so does wprintf");

    char first = 0, second = 0;
    check(sscanf("ab", "%2$c%1$c", &first, &second) == 2 && first == 'b' && second == 'a',
          "so does scanf");
    check(swscanf(L"cd", L"%2$c%1$c", &first, &second) == 2 && first == 'd' && second == 'c',
          "so does wscanf");
}

enum {
    SPAN = 128,
    OFFSETS = 17,
    LONGEST = 75
};

static void fill(unsigned char *bytes)
{
    for (int at = 0; at < SPAN; at++)
        bytes[at] = (unsigned char)at;
}

/* Each byte in the range must be `first` plus `step` for each before it, and the rest as filled. */
static bool holds(const unsigned char *bytes, int start, int size, int first, int step)
{
    for (int at = 0; at < SPAN; at++)
        if (bytes[at] != (at >= start && at < start + size ? first + step * (at - start) : at))
            return false;
    return true;
}

static void check_copying(void)
{
    void *(*volatile move)(void *, const void *, size_t) = memmove;
    void *(*volatile copy)(void *, const void *, size_t) = memcpy;
    void *(*volatile set)(void *, int, size_t) = memset;
    unsigned char source[SPAN];
    unsigned char bytes[SPAN];
    bool moved = true, copied = true, was_set = true;
    fill(source);
    for (int size = 0; size <= LONGEST; size++) {
        for (int to = 0; to < OFFSETS; to++) {
            for (int from = 0; from < OFFSETS; from++) {
                fill(bytes);
                moved &= move(bytes + to, bytes + from, size) == bytes + to &&
                         holds(bytes, to, size, from, 1);
                fill(bytes);
                copied &= copy(bytes + to, source + from, size) == bytes + to &&
                          holds(bytes, to, size, from, 1);
            }
            fill(bytes);
            was_set &= set(bytes + to, -2, size) == bytes + to && holds(bytes, to, size, 0xFE, 0);
        }
    }
    check(moved, "memmove, at every overlap");
    check(copied, "memcpy, at every alignment");
    check(was_set, "memset, at every alignment");
}

int main(void)
{
    check_formats();
    check_numbered_arguments();
    check_copying();
    return checks_done();
}
