/* How both sides time a row, in C and in C++. Under -icount, a tick is an instruction. */
#ifndef BENCH_MEASURE_H
#define BENCH_MEASURE_H

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BATCHES 9

struct row {
    const char *name;
    void (*run)(long operations);
    long operations; /* in a batch */
};

/* Every operation's handler, or whatever stands for it, adds 1. */
static volatile long handled;

/* The same two bytes fault on both sides. */
static inline void divide_by_zero(void)
{
    unsigned low = 1, high = 0;
    __asm__ volatile("div %2" : "+a"(low), "+d"(high) : "c"(0) : "cc", "memory");
}

static inline void divide_by_zero_in_memory(void)
{
    static const unsigned divisor = 0;
    unsigned low = 1, high = 0;
    __asm__ volatile("divl %2" : "+a"(low), "+d"(high) : "m"(divisor) : "cc", "memory");
}

/* Prints the ticks of one operation in the best batch, which is one that nothing disturbed. */
static inline void measure(const struct row *row, long scale)
{
    long operations = row->operations * scale;
    uint64_t best = UINT64_MAX;
    for (int batch = 0; batch < BATCHES; batch++) {
        handled = 0;
        uint64_t start = __builtin_ia32_rdtsc();
        row->run(operations);
        uint64_t ticks = __builtin_ia32_rdtsc() - start;
        if (handled != operations) {
            printf("%s: the handler ran %ld times in %ld\n", row->name, handled, operations);
            exit(1);
        }
        best = ticks < best ? ticks : best;
    }
    printf("row %s %.2f\n", row->name, (double)best / (double)operations);
}

/* The arguments are how many times to multiply each batch, and then the rows; none means all. */
static inline void measure_rows(const struct row *rows, size_t count, int argc, char **argv)
{
    for (size_t i = 0; i < count; i++) {
        int is_chosen = argc <= 2;
        for (int argument = 2; argument < argc; argument++)
            is_chosen |= strcmp(argv[argument], rows[i].name) == 0;
        if (is_chosen)
            measure(&rows[i], argc > 1 ? strtol(argv[1], NULL, 10) : 1);
    }
}

#endif
