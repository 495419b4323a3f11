/* Does what its first argument names, so that the tests of a run need only link one program. */
#include <errno.h>
#include <remi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <threads.h>
#include <time.h>
#include <unistd.h>

extern char **environ;

static int print_each(char **words)
{
    for (; *words; words++)
        printf("[%s]\n", *words);
    return 0;
}

static int copy(int to)
{
    static char bytes[100000];
    ssize_t count;
    while ((count = read(STDIN_FILENO, bytes, sizeof bytes)) > 0)
        if (write(to, bytes, count) != count)
            return 1;
    return count < 0 ? errno : 0;
}

static int spin(void)
{
    puts("spinning");
    fflush(stdout);
    __asm__ volatile("jmp ."); /* line: spin */
    return 0;
}

/* It is silent for long enough that the command asks QEMU about it, asleep and then busy. */
static int keep_silent(void)
{
    puts("sleeping");
    fflush(stdout);
    thrd_sleep(&(struct timespec){.tv_sec = 3}, NULL);
    for (clock_t start = clock(); clock() - start < 2 * CLOCKS_PER_SEC;)
        continue;
    return 7;
}

static int divide_lowest(void)
{
    unsigned low = 0, high = 0x80000000;
    __asm__ volatile("idivl %2" : "+a"(low), "+d"(high) : "r"(-1));
    return 0;
}

static int flood(void)
{
    while (puts("y") >= 0)
        continue;
    return errno;
}

static int read_one_byte(void *unused)
{
    char byte;
    (void)unused;
    return read(STDIN_FILENO, &byte, 1) == 1 ? byte : 0; /* line: read */
}

/* The first thread speaks only once the second is waiting for input. */
static int read_beside(void)
{
    thrd_t reader;
    int byte;
    thrd_create(&reader, read_one_byte, NULL);
    thrd_sleep(&(struct timespec){.tv_nsec = 20000000}, NULL);
    puts("still running");
    fflush(stdout);
    thrd_join(reader, &byte); /* line: join */
    return byte;
}

static int crowd(void)
{
    thrd_t reader;
    for (int i = 0; i < 20; i++)
        thrd_create(&reader, read_one_byte, NULL);
    return thrd_join(reader, NULL);
}

static int prompt(void)
{
    char name[32];
    printf("terminal %d\nname? ", isatty(STDIN_FILENO));
    return !fgets(name, sizeof name, stdin) || printf("hello %s", name) < 0;
}

static int count_reads(void)
{
    char bytes[64];
    for (ssize_t count; (count = read(STDIN_FILENO, bytes, sizeof bytes)) > 0;)
        printf("%zd bytes at tick %lu\n", count, (unsigned long)remi_ticks());
    printf("time %ld\n", (long)time(NULL));
    return 0;
}

static int start(char **arguments)
{
    struct remi_process_end end;
    long child = remi_start_process(arguments[0], (const char *const *)arguments, 0);
    if (child < 0)
        return printf("%s\n", strerror((int)-child)) < 0;
    remi_wait_process(child, &end);
    return printf("the child ended with %d\n", (int)end.status) < 0;
}

int main(int argc, char **argv)
{
#define ACT(name, result)                       \
    if (argc > 1 && strcmp(argv[1], name) == 0) \
        return (int)(result);
    ACT("arguments", print_each(argv))
    ACT("environment", print_each(environ))
    ACT("exit", strtol(argv[2], NULL, 10))
    ACT("copy", copy(STDOUT_FILENO))
    ACT("copy-to-error", copy(STDERR_FILENO))
    ACT("spin", spin())
    ACT("keep-silent", keep_silent())
    ACT("divide-lowest", divide_lowest())
    ACT("flood", flood())
    ACT("read-one-byte", read_one_byte(NULL))
    ACT("read-beside", read_beside())
    ACT("crowd", crowd())
    ACT("prompt", prompt())
    ACT("count-reads", count_reads())
    ACT("time", printf("%ld\n", (long)time(NULL)) < 0)
    ACT("pages", printf("%lu\n", (unsigned long)remi_statistics().total_pages) < 0)
    ACT("start", start(argv + 2))
    return 99;
}
