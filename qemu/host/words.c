/* Builds lists of strings, such as command lines, and prints them as a shell would take them. */
#include "qemu/host/words.h"

#include "qemu/host/text.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void words_take(struct words *words, char *word)
{
    words->items = allocated(reallocarray(words->items, words->count + 2, sizeof(char *)));
    words->items[words->count++] = word;
    words->items[words->count] = NULL;
}

void words_add_list(struct words *words, const char *const *list)
{
    for (; list && *list; list++)
        words_take(words, text_copy(*list));
}

void words_add_all(struct words *words, const struct words *more)
{
    words_add_list(words, (const char *const *)more->items);
}

static bool needs_quotes(const char *word)
{
    for (const char *next = word; *next; next++)
        if (!isalnum((unsigned char)*next) && !strchr("+,-./:=@_", *next))
            return true;
    return *word == '\0';
}

static void print_quoted(const char *word, FILE *stream)
{
    fputc('\'', stream);
    for (; *word; word++)
        if (*word == '\'')
            fputs("'\\''", stream);
        else
            fputc(*word, stream);
    fputc('\'', stream);
}

void words_print(const struct words *words, FILE *stream)
{
    for (size_t i = 0; i < words->count; i++) {
        if (needs_quotes(words->items[i]))
            print_quoted(words->items[i], stream);
        else
            fputs(words->items[i], stream);
        fputc(i + 1 < words->count ? ' ' : '\n', stream);
    }
}

void words_free(struct words *words)
{
    for (size_t i = 0; i < words->count; i++)
        free(words->items[i]);
    free(words->items);
    *words = (struct words){0};
}
