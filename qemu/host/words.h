/* A growing list of strings, ended by a null as execvp wants it. All zeros is an empty list. */
#ifndef QEMU_HOST_WORDS_H
#define QEMU_HOST_WORDS_H

#include <stddef.h>
#include <stdio.h>

struct words {
    char **items;
    size_t count;
};

/* Adds a copy of each string. */
#define words_add(words, ...) words_add_list(words, (const char *const[]){__VA_ARGS__, NULL})

/* Adds a copy of each string before the null. The list itself may be null. */
void words_add_list(struct words *words, const char *const *list);

void words_add_all(struct words *words, const struct words *more);

/* Adds a string that was allocated, and takes it over. */
void words_take(struct words *words, char *word);

/* Prints one line, quoted as a shell would need it. */
void words_print(const struct words *words, FILE *stream);

void words_free(struct words *words);

#endif
