/* With an argument, an REI that is refused. Without, two threads and an AST that share the CPU. */
#include <threads.h>
#include <vax.h>

static volatile bool is_done;

MI_PROGRAM(finish)
{
    is_done = true;
}

static int work(void *unused)
{
    (void)unused;
    vax_set_timer(100000, 0, finish, 0);
    while (!is_done)
        continue;
    return 0;
}

int main(int argc, char **argv)
{
    (void)argv;
    if (argc > 1)
        vax_set_psl(PSL_MAKE(VAX_USER, VAX_KERNEL, 0)); /* line: rei */
    thrd_t thread;
    thrd_create(&thread, work, NULL);
    while (!is_done)
        continue;
    return 0;
}
