/*
 * Linux's side of the benchmark, run as init. It gets its best case: static linking, raw system
 * calls with the IDs known beforehand, and no signal mask to set, save or restore.
 */
#include "measure.h"
#include <csetjmp>
#include <csignal>
#include <sys/reboot.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

static long process;
static sigjmp_buf branch_point;

static inline long trap(long number, long a = 0, long b = 0, long c = 0)
{
    __asm__ volatile("syscall" : "+a"(number) : "D"(a), "S"(b), "d"(c) : "rcx", "r11", "memory");
    return number;
}

static void handle(int signal, void (*handler)(int, siginfo_t *, void *))
{
    struct sigaction action = {};
    action.sa_sigaction = handler;
    action.sa_flags = SA_SIGINFO | SA_NODEFER;
    sigaction(signal, &action, nullptr);
}

static void null_trap(long count)
{
    long parent = trap(SYS_getppid), same = 0;
    for (long i = 0; i < count; i++)
        same += trap(SYS_getppid) == parent;
    handled = same;
}

static void fault_resume(long count)
{
    while (count--)
        divide_by_zero();
}

static void signal_resume(long count)
{
    while (count--)
        trap(SYS_tgkill, process, process, SIGUSR1);
}

static void signal_branch(long count)
{
    if (sigsetjmp(branch_point, 0))
        handled++;
    if (handled < count)
        trap(SYS_tgkill, process, process, SIGUSR2);
}

/* The empty asm keeps the call from becoming a jump. */
/* NOLINTNEXTLINE(misc-no-recursion): the depth is what is measured. */
static __attribute__((noinline)) void descend(int depth)
{
    if (depth == 1)
        throw depth;
    if (depth > 1)
        descend(depth - 1);
    __asm__ volatile("");
}

template <int depth> static void unwind(long count)
{
    while (count--) {
        try {
            descend(depth);
        } catch (int) {
            handled++;
        }
    }
}

static int requests[2], replies[2];

static void pipe_round_trip(long count)
{
    char byte = 0;
    while (count--)
        handled += write(requests[1], &byte, 1) == 1 && read(replies[0], &byte, 1) == 1;
}

static void start_echo_process()
{
    char byte;
    if (pipe(requests) || pipe(replies))
        abort();
    if (fork() != 0)
        return;
    while (read(requests[0], &byte, 1) == 1 && write(replies[1], &byte, 1) == 1)
        continue;
    _exit(0);
}

static const struct row rows[] = {
    {"null-trap", null_trap, 1000},
    {"fault-resume", fault_resume, 100},
    {"signal-resume", signal_resume, 100},
    {"signal-branch", signal_branch, 100},
    {"unwind-10", unwind<10>, 10},
    {"unwind-100", unwind<100>, 2},
    {"mode-round-trip", pipe_round_trip, 20},
};

int main(int argc, char **argv)
{
    process = getpid();
    handle(SIGFPE, [](int, siginfo_t *, void *context) {
        handled++;
        static_cast<ucontext_t *>(context)->uc_mcontext.gregs[REG_RIP] += 2;
    });
    handle(SIGUSR1, [](int, siginfo_t *, void *) { handled++; });
    handle(SIGUSR2, [](int, siginfo_t *, void *) { siglongjmp(branch_point, 1); });
    start_echo_process();

    measure_rows(rows, sizeof rows / sizeof rows[0], argc, argv);
    printf("finished\n");
    fflush(stdout);
    sync();
    return reboot(RB_AUTOBOOT);
}
