/* Starts other programs (QEMU, the compiler and gdb), and sees when they end. */
#include "qemu/host/child.h"

#include "qemu/host/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

/* Runs in the child, and returns only on failure. */
static void become(const struct words *command, const struct child_setup *setup, pid_t parent)
{
    sigset_t none;
    sigemptyset(&none);
    /* The parent may have died before the request took effect. */
    if (prctl(PR_SET_PDEATHSIG, setup->orphan_signal) != 0 || getppid() != parent)
        return;
    if (setup->has_own_group)
        setpgid(0, 0);
    sigprocmask(SIG_SETMASK, &none, NULL);
    if (!setup->shares_streams) {
        dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
        dup2(setup->output, STDOUT_FILENO);
        dup2(setup->output, STDERR_FILENO);
    }
    for (size_t i = 0; i < CHILD_KEPT_MAX && setup->kept[i]; i++)
        fcntl(setup->kept[i], F_SETFD, 0);
    if (setup->preload)
        setenv("LD_PRELOAD", setup->preload, true);
    execvp(command->items[0], command->items);
}

/* SIGCHLD is read from a descriptor. A pidfd would be simpler, but old containers refuse those. */
int child_watch(void)
{
    static int watch = -1;
    if (watch >= 0)
        return watch;
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, SIGCHLD);
    sigprocmask(SIG_BLOCK, &set, NULL);
    watch = signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC);
    if (watch < 0)
        refuse("cannot watch for the end of another program: %s", strerror(errno));
    return watch;
}

pid_t child_start(const struct words *command, const struct child_setup *setup)
{
    child_watch();  /* before the child can end */
    int failure[2]; /* carries errno if the exec fails, and is closed by one that works */
    if (pipe2(failure, O_CLOEXEC) != 0)
        return -1;
    pid_t parent = getpid(), child = fork();
    if (child == 0) {
        become(command, setup, parent);
        _exit(write(failure[1], &errno, sizeof errno) < 0);
    }
    int error = errno;
    close(failure[1]);
    if (child > 0 && read(failure[0], &error, sizeof error) > 0) {
        child_wait(child);
        child = -1;
    }
    close(failure[0]);
    errno = error;
    return child;
}

bool child_has_ended(pid_t child, int milliseconds)
{
    struct pollfd news = {child_watch(), POLLIN, 0};
    do {
        struct signalfd_siginfo signal;
        siginfo_t ending = {0};
        /* The signal goes first, so that one for a later ending is not lost. */
        while (read(news.fd, &signal, sizeof signal) > 0)
            continue;
        if (waitid(P_PID, child, &ending, WEXITED | WNOHANG | WNOWAIT) != 0 || ending.si_pid)
            return true;
    } while (poll(&news, 1, milliseconds) != 0);
    return false;
}

int child_wait(pid_t child)
{
    int status = 0;
    while (waitpid(child, &status, 0) < 0 && errno == EINTR)
        continue;
    return status;
}

int child_scratch_file(const char *label)
{
    int descriptor = memfd_create(label, MFD_CLOEXEC);
    if (descriptor < 0)
        refuse("cannot make a file in memory: %s", strerror(errno));
    return descriptor;
}

char *child_path_of(int descriptor)
{
    return text_format("/proc/self/fd/%d", descriptor);
}

void child_connect(int *one_end, int *other_end, const char *purpose)
{
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) != 0)
        refuse("cannot make %s: %s", purpose, strerror(errno));
    *one_end = ends[0];
    *other_end = ends[1];
}
