/* Meets a signal in the way that its argument names. It says "ready" once one may be sent. */
#include <errno.h>
#include <pthread.h>
#include <remi.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <vax.h>

static volatile sig_atomic_t signals_seen;
static char *volatile nowhere;
static pthread_barrier_t started;

static void say(const char *text)
{
    vax_printf("%s\n", text);
}

static _Noreturn void spin(void)
{
    for (;;)
        continue;
}

static void on_signal(int number)
{
    vax_printf("signal %d\n", number); /* NOLINT(bugprone-signal-handler,cert-sig30-c) */
    signals_seen++;
}

static void set_handler(int number, void (*handler)(int))
{
    sigaction(number, &(struct sigaction){.sa_handler = handler}, NULL);
}

/* It outlasts the two seconds that an unanswered signal has. */
static void handle(void)
{
    signal(SIGINT, on_signal);
    signal(SIGTERM, on_signal);
    say("ready");
    while (signals_seen < 1)
        continue;
    sleep(3);
    say("again");
    while (signals_seen < 2)
        continue;
}

static void read_line(void)
{
    char line[8];
    set_handler(SIGINT, on_signal);
    say("ready");
    while (fgets(line, sizeof line, stdin) || errno != EINTR)
        continue;
    say("interrupted");
}

static void restart_read(void)
{
    char line[8];
    signal(SIGINT, on_signal);
    say("ready");
    fputs(fgets(line, sizeof line, stdin) ? line : "no line\n", stdout);
}

static void leave_at_once(int number)
{
    _exit(number);
}

static void flood(void)
{
    set_handler(SIGTERM, leave_at_once);
    for (long line = 0;; line++) {
        if (line == 20000) /* that is more than a pipe holds, but less than it and the buffer */
            fputs("ready\n", stderr);
        puts("text");
    }
}

static void wait_for_it(void)
{
    sigset_t set;
    int number = 0;
    sigemptyset(&set);
    sigaddset(&set, SIGTERM);
    sigprocmask(SIG_BLOCK, &set, NULL);
    signal(SIGINT, SIG_IGN);
    say("ready");
    sigwait(&set, &number);
    on_signal(number);
}

MI_PROGRAM(print_argument)
{
    printf("exit of %s\n", (char *)mi_argument(1));
}

static void raise_again(int number)
{
    signal(number, SIG_DFL);
    raise(number);
}

static void die_of_it(void)
{
    mi_set_exit(print_argument, "main");
    set_handler(SIGINT, raise_again);
    say("ready");
    spin();
}

MI_PROGRAM(work)
{
    const char *kind = mi_argument(1);
    char line[8];
    mi_set_exit(print_argument, kind);
    vax_enable_asts(strcmp(kind, "spinner") != 0);
    pthread_barrier_wait(&started);
    if (strcmp(kind, "reader") == 0)
        fgets(line, sizeof line, stdin);
    while (strcmp(kind, "allocator") == 0) {
        void *volatile block = malloc(100);
        free(block);
    }
    spin();
}

static void *call_work(void *kind)
{
    mi_call(work, kind);
    return NULL;
}

static void say_atexit(void)
{
    say("atexit");
}

static void crowd(void)
{
    static char *const kinds[] = {"allocator", "reader", "reader", "spinner"};
    pthread_t thread;
    atexit(say_atexit);
    mi_set_exit(print_argument, "main");
    pthread_barrier_init(&started, NULL, 5);
    for (int i = 0; i < 4; i++)
        pthread_create(&thread, NULL, call_work, kinds[i]);
    pthread_barrier_wait(&started);
    remi_start_process(NULL, (const char *[]){"signalled", "child", NULL}, 0);
    pthread_join(thread, NULL);
}

MI_PROGRAM(slow_exit)
{
    usleep(100000);
    puts("exit of child");
}

static void child(void)
{
    mi_set_exit(slow_exit);
    say("ready");
    pause();
}

MI_PROGRAM(endless_exit)
{
    say("ending");
    for (int seconds = 1;; seconds++) {
        sleep(1);
        vax_printf("%d\n", seconds);
    }
}

static void linger(void)
{
    mi_set_exit(endless_exit);
    say("ready");
    spin();
}

VAX_SERVICE(EXECUTIVE, service)
{
    say("ready");
    if (frame->code == 0)
        spin();
    char byte;
    read(STDIN_FILENO, &byte, 1);
    say("leaving");
    return 0;
}

static void stay_inside(void)
{
    vax_chme(0);
}

static void read_inside(void)
{
    set_handler(SIGINT, on_signal);
    vax_chme(1);
}

static sigjmp_buf back;

static void on_crash(int number)
{
    siglongjmp(back, number);
}

static void crash_twice(void)
{
    struct sigaction once = {.sa_handler = on_crash, .sa_flags = SA_RESETHAND};
    sigaction(SIGSEGV, &once, NULL);
    if (sigsetjmp(back, 1))
        say("survived");
    *nowhere = 1; /* line: crash */
}

static void crash_again(int number)
{
    on_signal(number);
    *nowhere = 2; /* line: again */
}

static void crash_in_handler(void)
{
    signal(SIGSEGV, crash_again);
    *nowhere = 3; /* line: first */
}

static void crash_ignored(void)
{
    signal(SIGSEGV, SIG_IGN);
    *nowhere = 4;
}

static void other_exception(void)
{
    for (int number = 1; number < NSIG; number++)
        signal(number, on_signal);
    mi_signal(0x7001);
}

static void oversleep(void)
{
    alarm(1);
    sleep(100);
}

/* clang-format off */
#define WAY(name) {#name, name}
static const struct {
    const char *name;
    void (*function)(void);
} ways[] = {
    WAY(handle), WAY(read_line), WAY(restart_read), WAY(flood), WAY(wait_for_it), WAY(die_of_it),
    WAY(crowd), WAY(child), WAY(linger), WAY(stay_inside), WAY(crash_twice), WAY(crash_in_handler),
    WAY(crash_ignored), WAY(other_exception), WAY(oversleep), WAY(read_inside),
};
/* clang-format on */

int main(int argc, char **argv)
{
    for (size_t i = 0; argc > 1 && i < sizeof ways / sizeof *ways; i++)
        if (strcmp(argv[1], ways[i].name) == 0)
            ways[i].function();
    return 7;
}
