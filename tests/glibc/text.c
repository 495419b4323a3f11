/* Cases for printf, scanf, strtod, strtol, <uchar.h> and setlocale. */
#include "cases.h"

#include <errno.h>
#include <inttypes.h>
#include <locale.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <uchar.h>
#include <wchar.h>

#define TEXT_MAX 24000

static char text[TEXT_MAX];
static wchar_t wide_text[TEXT_MAX];

static const wchar_t *widened(const char *narrow, wchar_t *wide)
{
    for (size_t index = 0; (wide[index] = (unsigned char)narrow[index]); index++)
        continue;
    return wide;
}

static const char *narrowed(const wchar_t *wide)
{
    for (size_t index = 0; (text[index] = (char)wide[index]); index++)
        continue;
    return text;
}

#define PRINT_BOTH_WAYS(group, format, input, ...)                                             \
    do {                                                                                       \
        wchar_t wide_format[200];                                                              \
        bool is_wide = between(0, 2) == 0;                                                     \
        const char *rounding = any_rounding();                                                 \
        begin_case(is_wide ? "w" group : group, "%s %s %s", format, input, rounding);          \
        int length =                                                                           \
            is_wide ? swprintf(wide_text, TEXT_MAX, widened(format, wide_format), __VA_ARGS__) \
                    : snprintf(text, TEXT_MAX, format, __VA_ARGS__);                           \
        end_case("%d [%s]", length, is_wide ? narrowed(wide_text) : text);                     \
    } while (0)

static void print_number(void)
{
    bool is_long = between(0, 2) == 0;
    const char *conversion = ONE_OF("a", "A", "e", "E", "f", "f", "F", "g", "g", "G");
    const char *flags = ONE_OF("", "", "", "+", " ", "-", "0", "#", "+0", "-#");
    char format[40] = "%";
    /* When rounding carries into a new digit, glibc's %#g drops the zeros that it should keep. */
    append(format, "%s", strchr("gG", *conversion) && strchr(flags, '#') ? "" : flags);
    append(format, "%.0d", between(0, 1) ? 0 : between(1, 40));
    if (between(0, 4))
        append(format, ".%d",
               between(0, 5) ? between(0, 20) : between(0, between(0, 9) ? 400 : 17000));
    append(format, "%s%s", is_long ? "L" : "", conversion);

    long double x = any_number(is_long ? sizeof(long double) : sizeof(double));
    if (is_long)
        PRINT_BOTH_WAYS("printf", format, bits_of(x), x);
    else
        PRINT_BOTH_WAYS("printf", format, bits_of(x), (double)x);
}

static void print_integer(void)
{
    char format[40] = "%";
    append(format, "%s", ONE_OF("", "", "+", " ", "-", "0", "#", "+0", "-#", "#0"));
    append(format, "%s", ONE_OF("", "", "1", "9", "25", ".0", ".3", "12.8"));
    append(format, "%s", ONE_OF("hh", "h", "", "l", "ll", "j", "z", "t"));
    append(format, "%s", ONE_OF("d", "i", "u", "o", "x", "X"));
    int shift = between(0, 63);
    long value = (long)any_bits() >> shift;
    PRINT_BOTH_WAYS("printf-integer", format, bits_of(value), value);
}

/* Each argument is used once or more, in any order. The last two serve as width and precision. */
static void print_numbered(void)
{
    static const char *const conversions[] = {"d",   "f", "s",  "lx", "Le",
                                              "hhd", "g", "zu", "d",  "d"};
    char format[200] = "";
    int first = between(0, 9), stride = between(0, 1) ? 3 : 7;
    for (int done = 0; done < 11; done++) {
        int index = (first + done * stride) % 10;
        append(format, "%%%d$%s", index + 1, ONE_OF("", "", "-"));
        append(format, "%s", ONE_OF("", "", "12", "*9$"));
        append(format, "%s%s", ONE_OF("", "", ".3", ".*10$"), conversions[index]);
        append(format, "%s", ONE_OF("", " ", "%%"));
    }
    PRINT_BOTH_WAYS("printf-numbered", format, "", -17, 2.125, "string", 0x123456789AL, 1.0L / 3,
                    300, 1e-7, (size_t)1 << 40, -9, 2);
}

static void add_digits(const char *digits, int most)
{
    size_t length = strlen(text);
    for (int count = between(1, most); count > 0; count--)
        text[length++] = digits[between(0, (int)strlen(digits) - 1)];
    text[length] = '\0';
}

/* Halfway between two floats or two doubles, or just past that. A long double holds it exactly. */
static void write_tie(void)
{
    bool is_float = between(0, 1);
    long double x = any_number(is_float ? sizeof(float) : sizeof(double));
    long double next = is_float ? nextafterf((float)x, 0) : nextafter((double)x, 0);
    char exponent[10];
    sprintf(text, "%.800Le", (x + next) / 2);
    char *mark = strchr(text, 'e');
    if (!mark)
        strcpy(text, "0");
    else if (between(0, 1))
        sprintf(mark, "1%s", strcpy(exponent, mark));
}

static void write_number(void)
{
    static const int magnitudes[] = {0, 0, 38, -45, 308, -324, 4932, -4951};
    int magnitude = magnitudes[between(0, COUNT_OF(magnitudes) - 1)] + between(-12, 12);
    bool is_hexadecimal = between(0, 3) == 0;
    const char *digits = is_hexadecimal ? ONE_OF("0123456789abcDEF", "08", "f")
                                        : ONE_OF("0123456789", "0123456789", "9", "00005");
    sprintf(text, "%s", ONE_OF("", "", "-", "+", "  "));
    append(text, "%s", is_hexadecimal ? ONE_OF("0x", "0X") : "");
    add_digits(digits, 3);
    append(text, "%s", ONE_OF(".", ".", ".", ""));
    add_digits(digits, between(0, 9) ? 22 : between(0, 9) ? 900 : 13000);

    /* glibc loses a subnormal number's last bit, if that lies just past the type's precision. */
    if (is_hexadecimal && magnitude < -20 && strlen(text) > 8)
        append(text, "%020d", 1);
    if (between(0, 4))
        append(text, is_hexadecimal ? "p%d" : "E%+d",
               is_hexadecimal ? magnitude * 3322 / 1000 : magnitude);
}

static void write_scraps(void)
{
    *text = '\0';
    for (int count = between(0, 5); count > 0; count--)
        append(text, "%s",
               ONE_OF(" ", "-", "+", "0", "0x", "0X", "1", "7", "9", ".", "e", "p", "f", "z", "inf",
                      "INITY", "in", "nan", "NaN(", ")", "_", "\xe9", "2147483648",
                      "9223372036854775807", "9223372036854775808", "18446744073709551616"));
}

#define READ_BOTH_WAYS(name, show, ...)                                      \
    do {                                                                     \
        char *end = NULL;                                                    \
        wchar_t *wide_end = NULL;                                            \
        begin_case("strto" #name, "[%s] %s", text, detail);                  \
        __auto_type narrow = strto##name(text, &end, ##__VA_ARGS__);         \
        printf("%s %s %td, ", error_name(), show(narrow), end - text);       \
        errno = 0;                                                           \
        __auto_type wide = wcsto##name(wide_text, &wide_end, ##__VA_ARGS__); \
        const char *error = error_name();                                    \
        end_case("%s %s %td", error, show(wide), wide_end - wide_text);      \
    } while (0)

/* glibc reads a NaN's brackets as an integer, which may overflow. */
static void read_float(void)
{
    if (strstr(text, "(") && strlen(text) > 20)
        return;
    widened(text, wide_text);
    const char *detail = any_rounding();
    READ_BOTH_WAYS(f, bits_of);
    detail = any_rounding();
    READ_BOTH_WAYS(d, bits_of);
    detail = any_rounding();
    READ_BOTH_WAYS(ld, bits_of);
}

/* A long double holds every 64-bit integer, so bits_of can show those too. */
static void read_integer(void)
{
    static const int bases[] = {0, 0, 2, 8, 10, 16, 16, 36};
    int base = bases[between(0, COUNT_OF(bases) - 1)];
    char detail[20];
    sprintf(detail, "base %d", base);
    widened(text, wide_text);
    READ_BOTH_WAYS(l, bits_of, base);
    READ_BOTH_WAYS(ul, bits_of, base);
    READ_BOTH_WAYS(ll, bits_of, base);
    READ_BOTH_WAYS(ull, bits_of, base);
    READ_BOTH_WAYS(imax, bits_of, base);
    READ_BOTH_WAYS(umax, bits_of, base);
}

#define SCAN_BOTH_WAYS(type, format)                                                              \
    do {                                                                                          \
        type narrow = -1, wide = -1;                                                              \
        int length = -1, wide_length = -1;                                                        \
        begin_case("scanf", "%s [%s]", format, text);                                             \
        int count = sscanf(text, format, &narrow, &length);                                       \
        int wide_count = swscanf(wide_text, L##format, &wide, &wide_length);                      \
        end_case("%d %s %d, %d %s %d", count, bits_of(narrow), length, wide_count, bits_of(wide), \
                 wide_length);                                                                    \
    } while (0)

/* Only whole numbers: glibc's scanf swallows the e of "1e+". */
static void scan_float(void)
{
    widened(text, wide_text);
    /* NOLINTBEGIN(cert-err34-c): sscanf is what is tested. */
    SCAN_BOTH_WAYS(float, "%a%n");
    SCAN_BOTH_WAYS(double, " %lf%n");
    SCAN_BOTH_WAYS(long double, "%Lg %n");
    /* NOLINTEND(cert-err34-c) */
}

/* A field that goes into a buffer, with something before it. */
static void scan_words(void)
{
    char format[40], narrow[64] = "", wide[64] = "";
    wchar_t wide_format[40];
    int length = -1, wide_length = -1;
    sprintf(format, "%s", ONE_OF("", "", " ", "a", "%%", "%*d", "%*2c", "%*[a-c]"));
    append(format, "%s%%n",
           ONE_OF("%s", "%3s", "%c", "%[^ ]", "%2[]a-c]", "%hhd", "%2hhu", "%hhi", "%hho"));
    *text = '\0';
    for (int count = between(0, 5); count > 0; count--)
        append(text, "%s", ONE_OF(" ", " ", "a", "b", "%", "]", "7", "-12", "010"));
    append(text, ",,,");
    begin_case("scanf-words", "[%s] [%s]", format, text);
    int count = sscanf(text, format, narrow, &length);
    int wide_count =
        swscanf(widened(text, wide_text), widened(format, wide_format), wide, &wide_length);
    bool is_integer = strstr(format, "hh");
    end_case("%d %d [%s] %d, %d %d [%s] %d", count, *narrow, is_integer ? "" : narrow, length,
             wide_count, *wide, is_integer ? "" : wide, wide_length);
}

/* Hands the bytes over a few at a time, and writes each unit out again. */
#define CONVERT(bits)                                                                       \
    do {                                                                                    \
        mbstate_t in = {0}, out = {0};                                                      \
        begin_case("uchar", "UTF-%d of %s", bits, text);                                    \
        for (const char *at = text; *at;) {                                                 \
            char##bits##_t unit = 0;                                                        \
            char bytes[16] = "";                                                            \
            long length = (long)mbrtoc##bits(&unit, at, step, &in);                         \
            long written =                                                                  \
                length == -1 || length == -2 ? 0 : (long)c##bits##rtomb(bytes, unit, &out); \
            printf("%ld %x %ld %s, ", length, unit, written, bytes);                        \
            if (length == -1)                                                               \
                break;                                                                      \
            at += length == -2 ? step : length == -3 ? 0 : length;                          \
        }                                                                                   \
        end_case("%s", error_name());                                                       \
    } while (0)

static void convert_characters(void)
{
    *text = '\0';
    for (int count = between(1, 4); count > 0; count--)
        append(text, "%s",
               ONE_OF("a", "\u00e9", "\u20ac", "\ud7ff", "\uffff", "\U00010000", "\U0001F600",
                      "\U0010FFFF", "\x80", "\xc0\x80", "\xc3z"));
    append(text, ".");
    long step = between(1, 4);
    setlocale(LC_CTYPE, "C.UTF-8");
    CONVERT(16);
    CONVERT(32);
    setlocale(LC_CTYPE, "C");
}

static void choose_locale(void)
{
    const char *name =
        ONE_OF("C", "POSIX", "C.UTF-8", "xx", "xx_YY", "xx_YY.UTF-8", "C.KOI8-R", "c");
    begin_case("setlocale", "%s", name);
    bool exists = setlocale(LC_ALL, name);
    end_case("%d %s %d", exists, setlocale(LC_ALL, NULL), (int)MB_CUR_MAX);
    setlocale(LC_ALL, "C");
}

void make_text_cases(int rounds)
{
    for (int round = 0; round < 10 * rounds; round++) {
        print_number();
        print_number();
        write_scraps();
        read_float();
        (round % 4 ? write_number : write_tie)();
        read_float();
    }
    for (int round = 0; round < 3 * rounds; round++) {
        print_integer();
        print_numbered();
        write_scraps();
        read_integer();
        (round % 4 ? write_number : write_tie)();
        scan_float();
        scan_words();
        convert_characters();
        choose_locale();
    }
}
