/*
 * Makes many file calls and checks each answer. The gaps between them, and their sizes, vary across
 * the times at which the command and the kernel give up polling. It then waits for its input to
 * end.
 */
#include <remi.h>
#include <stdio.h>
#include <unistd.h>

#define ROUNDS 3000
#define LONGEST_GAP_MICROSECONDS 400

static void stay_busy(uint64_t ticks)
{
    for (uint64_t start = remi_ticks(); remi_ticks() - start < ticks;)
        continue;
}

int main(void)
{
    static char bytes[1 << 18];
    uint64_t microsecond = remi_statistics().ticks_per_second / 1000000;
    int file = fileno(tmpfile());
    off_t position = 0;
    for (long round = 1; round <= ROUNDS; round++) {
        /* A call that was lost, or served twice, would leave the position wrong. */
        position += round;
        if (lseek(file, round, SEEK_CUR) != position)
            return 1;
        ssize_t size = round % 16 ? 1 : round * 997 % (long)sizeof bytes;
        if (pwrite(file, bytes, size, 0) != size)
            return 2;
        if (round % 4 == 0)
            stay_busy(round / 4 % LONGEST_GAP_MICROSECONDS * microsecond);
    }
    printf("done at tick %lu\n", (unsigned long)remi_ticks());
    fflush(stdout);
    return (int)read(STDIN_FILENO, bytes, 1);
}
