/* Uses what a program has with no grant: random bytes, /dev/zero and tmpfile. */
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Shows the end of a read that takes several requests. */
static void show_device(const char *path)
{
    static unsigned long words[100000];
    int file = open(path, O_RDONLY), copy = dup(file);
    memset(words, 0xFF, sizeof words);
    if (read(copy, words, sizeof words) == sizeof words)
        printf("%016lx\n", words[99999]);
}

static int show_random(void)
{
    unsigned long words[33];
    show_device("/dev/urandom");
    show_device("/dev/random");
    if (getentropy(words, 256) == 0)
        printf("%016lx\n", words[31]);
    printf("%08x%08x\n", arc4random(), arc4random());
    return getentropy(words, 257) == -1 && errno == EIO ? 0 : 1;
}

/* It ends without closing the file. */
static int use_temporary(void)
{
    char text[20] = "";
    struct stat status;
    FILE *one = tmpfile(), *other = tmpfile();
    if (!one || !other || fstat(fileno(one), &status) != 0)
        return 1;
    fputs("first", one);
    fputs("second", other);
    rewind(one);
    printf("%s, with %d names\n", fgets(text, sizeof text, one), (int)status.st_nlink);
    abort();
}

int main(int argc, char **argv)
{
    const char *verb = argc > 1 ? argv[1] : "";
    if (strcmp(verb, "zero") == 0)
        show_device("/dev/zero");
    else
        return strcmp(verb, "random") == 0 ? show_random() : use_temporary();
    return 0;
}
