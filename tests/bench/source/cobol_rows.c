/* Times packed.cob, as Linux's init. */
#include "../measure.h"
#include <sys/reboot.h>
#include <unistd.h>

void cob_init(int argc, char **argv);
int packed(const char *symbol, int *operations);

static void run(const char *symbol, long operations)
{
    int count = (int)operations;
    packed(symbol, &count);
    handled = count;
}

static void add(long operations)
{
    run("+", operations);
}

static void multiply(long operations)
{
    run("*", operations);
}

static void divide(long operations)
{
    run("/", operations);
}

static const struct row rows[] = {
    {"packed-add", add, 200}, {"packed-multiply", multiply, 200}, {"packed-divide", divide, 200}};

int main(int argc, char **argv)
{
    cob_init(0, NULL);
    measure_rows(rows, sizeof rows / sizeof *rows, argc, argv);
    puts("finished");
    fflush(stdout);
    return getpid() == 1 ? reboot(RB_AUTOBOOT) : 0;
}
