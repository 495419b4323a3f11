/* Two threads, each with its own errno and thread-local variables, for gdb to read and set. */
#include <errno.h>
#include <mi.h>
#include <stdio.h>
#include <stdlib.h>
#include <threads.h>

_Thread_local int counter = 7;
static _Thread_local _Alignas(64) char name[16];

static void look(void)
{
    printf("%s has counter %d and errno %d\n", name, counter, errno);
}

static int other(void *unused)
{
    (void)unused;
    (void)snprintf(name, sizeof name, "other");
    counter += 100;
    errno = EDOM;
    look();
    return 0;
}

int main(void)
{
    thrd_t thread;
    (void)snprintf(name, sizeof name, "first");
    if (thrd_create(&thread, other, NULL) != thrd_success ||
        thrd_join(thread, NULL) != thrd_success)
        return 1;
    counter += (int)(strtol("99999999999999999999", NULL, 10) > 0);
    look();
    mi_signal(0x7001);
    return 0;
}
