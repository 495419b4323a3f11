/*
 * file_calls FILE ROUNDS: a loop of small lseek and write calls. It reports the nanoseconds of one
 * call in the best batch. It is built for the host too, as what to compare with.
 */
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#define BATCHES 9
#define CALLS_PER_ROUND 2

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e9 + (double)time.tv_nsec;
}

int main(int argc, char **argv)
{
    static const char record[16] = "a small record\n";
    if (argc != 3)
        return 2;
    int file = open(argv[1], O_WRONLY | O_CREAT, 0600);
    long rounds = strtol(argv[2], NULL, 10);
    double best = 0;
    for (int batch = 0; batch < BATCHES; batch++) {
        double start = now();
        for (long round = 0; round < rounds; round++) {
            off_t offset = round % 1024 * (off_t)sizeof record;
            if (lseek(file, offset, SEEK_SET) != offset ||
                write(file, record, sizeof record) != sizeof record)
                return 1;
        }
        double taken = now() - start;
        best = batch == 0 || taken < best ? taken : best;
    }
    printf("row file-call %.0f\n", best / (double)(rounds * CALLS_PER_ROUND));
    return 0;
}
