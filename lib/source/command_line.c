/* `main` for an MI source program. It passes the command's arguments as CL's CALL command would. */
#include "source/source.h"

#include <mi/source.h>
#include <stdio.h>
#include <stdlib.h>

#define STATUS_CANNOT_START 125
#define TEXT_SIZE_MIN 32
#define NUMBER_DIGITS 15
#define NUMBER_SCALE 5
#define NUMBER_UNIT 100000

static const char digits[] = "0123456789", hex_digits[] = "0123456789ABCDEFabcdef";

static _Noreturn void refuse(const char *word, const char *why)
{
    fprintf(stderr, "remi: the argument %s %s\n", word, why);
    exit(STATUS_CANNOT_START);
}

static struct mi_source_data make_room(const char *word, size_t size)
{
    struct mi_source_data data = {malloc(size + 1), size};
    if (!data.bytes)
        refuse(word, "does not fit in memory");
    return data;
}

static bool is_number(const char *word)
{
    word += *word == '+' || *word == '-';
    size_t whole = strspn(word, digits), has_point = word[whole] == '.';
    size_t fraction = strspn(word + whole + has_point, digits);
    return whole + fraction > 0 && !word[whole + has_point + fraction];
}

static bool is_quoted(const char *word)
{
    return word[0] == '\'' && word[1] && word[strlen(word) - 1] == '\'';
}

static bool is_hex(const char *word)
{
    return (*word == 'X' || *word == 'x') && is_quoted(word + 1);
}

static struct mi_source_data read_number(const char *word)
{
    const char *at = word + strspn(word, "+-");
    int64_t value = 0;
    for (; *at && *at != '.'; at++)
        if ((value = value * 10 + (*at - '0')) >= 10000000000)
            refuse(word, "has more than the 10 digits that a number may have before its point");
    at += *at == '.';
    for (int place = 0; place < NUMBER_SCALE; place++)
        value = value * 10 + (*at ? *at++ - '0' : 0);
    if (at[strspn(at, "0")])
        refuse(word, "has more than the 5 digits that a number may have after its point");
    struct mi_source_data data = make_room(word, MI_PACKED_SIZE(NUMBER_DIGITS));
    mirt_put_packed((uint8_t *)data.bytes, NUMBER_DIGITS, *word == '-' ? -value : value);
    return data;
}

static struct mi_source_data read_hex(const char *word)
{
    size_t length = strlen(word) - strlen("X''");
    if (length == 0 || length % 2 || strspn(word + 2, hex_digits) != length)
        refuse(word, "needs two hex digits for each byte");
    struct mi_source_data data = make_room(word, length / 2);
    for (size_t i = 0; i < data.size; i++)
        ((uint8_t *)data.bytes)[i] =
            (uint8_t)strtoul((char[]){word[2 + 2 * i], word[3 + 2 * i], 0}, NULL, 16);
    return data;
}

/* Within quotes, a doubled one stands for one. */
static struct mi_source_data read_text(const char *word)
{
    char *text = (char *)make_room(word, strlen(word)).bytes, *to = text;
    bool has_quotes = is_quoted(word);
    for (const char *from = word + has_quotes; from[0] && from[has_quotes]; from++) {
        from += has_quotes && from[0] == '\'' && from[1] == '\'' && from[2];
        *to++ = *from;
    }
    *to = '\0';
    long length = mi_text_to_ebcdic(text, 0, text);
    if (length < 0)
        refuse(word, "has a character that is not in code page 37");
    struct mi_source_data data =
        make_room(word, length < TEXT_SIZE_MIN ? TEXT_SIZE_MIN : (size_t)length);
    mi_text_to_ebcdic((void *)data.bytes, data.size, text);
    free(text);
    return data;
}

/* A number that the program has spoilt is shown as its bytes. */
static void show(const char *word, struct mi_source_data data)
{
    const uint8_t *bytes = data.bytes;
    int64_t value = is_number(word) ? mirt_get_packed(bytes, NUMBER_DIGITS) : MIRT_NOT_DECIMAL;
    if (value != MIRT_NOT_DECIMAL) {
        printf("%s%ld.%05ld\n", value < 0 ? "-" : "", labs(value) / NUMBER_UNIT,
               labs(value) % NUMBER_UNIT);
    } else if (is_number(word) || is_hex(word)) {
        fputs("X'", stdout);
        for (size_t i = 0; i < data.size; i++)
            printf("%02X", bytes[i]);
        puts("'");
    } else {
        mirt_print_text(MIRT_CONSTANT(bytes, 0, data.size));
    }
}

int mirt_main(struct mirt_program *program, int argc, char **argv)
{
    static struct mi_source_data data[MI_ARGUMENTS_MAX];
    char **words = argv + 1;
    int count = argc - 1;
    if (count < program->least_arguments || count > program->most_arguments) {
        fprintf(stderr, "remi: %s takes ", program->name);
        if (program->least_arguments < program->most_arguments)
            fprintf(stderr, "from %d to ", program->least_arguments);
        fprintf(stderr, "%d argument%s, and was given %d\n", program->most_arguments,
                program->most_arguments == 1 ? "" : "s", count);
    }
    for (int i = 0; i < count && i < MI_ARGUMENTS_MAX; i++)
        data[i] = is_number(words[i]) ? read_number(words[i])
                  : is_hex(words[i])  ? read_hex(words[i])
                                      : read_text(words[i]);
    mi_source_callx(program->entry, data, (size_t)count);
    for (int i = 0; i < count && i < MI_ARGUMENTS_MAX && getenv("REMI_SHOW_ARGUMENTS"); i++)
        show(words[i], data[i]);
    return 0;
}
