/* Does what each argument says: NAME= prints a variable, <FILE prints a file, >FILE makes one. */
#include <remi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int use_file(const char *path, const char *mode)
{
    FILE *file = fopen(path, mode);
    if (!file) {
        perror(path);
        return 1;
    }
    for (int byte; *mode == 'r' && (byte = getc(file)) != EOF;)
        putchar(byte);
    return fclose(file) != 0;
}

int main(int argc, char **argv)
{
    int failures = 0;
    for (int i = 1; i < argc; i++) {
        char *word = argv[i], *equals = strchr(word, '=');
        if (*word == '<' || *word == '>') {
            failures += use_file(word + 1, *word == '<' ? "r" : "w");
        } else if (equals && !equals[1]) {
            *equals = '\0';
            printf("%s=%s\n", word, getenv(word) ? getenv(word) : "(unset)");
        } else {
            printf("[%s]\n", word);
        }
    }
    return failures;
}
