/* throughput BYTES [FILE]: writes to the file or to standard output, and reports bytes a second. */
#include <remi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static char block[1 << 16];

static void report(const char *what, size_t bytes, uint64_t start)
{
    double seconds = (double)(remi_ticks() - start) / (double)remi_statistics().ticks_per_second;
    fprintf(stderr, "\nrow %s %.0f\n", what, (double)bytes / seconds);
}

int main(int argc, char **argv)
{
    size_t bytes = argc > 1 ? strtoul(argv[1], NULL, 10) : 0;
    FILE *file = argc > 2 ? fopen(argv[2], "w+") : stdout;
    if (!file)
        return 1;
    memset(block, 'x', sizeof block);

    uint64_t start = remi_ticks();
    for (size_t done = 0; done < bytes; done += sizeof block)
        if (fwrite(block, sizeof block, 1, file) != 1)
            return 1;
    fflush(file);
    report("write", bytes, start);
    if (file == stdout)
        return 0;

    rewind(file);
    start = remi_ticks();
    for (size_t done = 0; done < bytes; done += sizeof block)
        if (fread(block, sizeof block, 1, file) != 1)
            return 1;
    report("read", bytes, start);
    return 0;
}
