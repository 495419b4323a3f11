/* Short forms for the tests of signals. */
#ifndef TESTS_CATCH_H
#define TESTS_CATCH_H

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>

static inline void catch_signal(int number, void (*handler)(int, siginfo_t *, void *), int flags)
{
    struct sigaction action = {.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags};
    sigaction(number, &action, NULL);
}

static inline sigset_t only(int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    return set;
}

static inline void set_blocked(int number, bool blocks)
{
    sigset_t set = only(number);
    pthread_sigmask(blocks ? SIG_BLOCK : SIG_UNBLOCK, &set, NULL);
}

static inline bool is_blocked(int number)
{
    sigset_t set;
    sigprocmask(SIG_BLOCK, NULL, &set);
    return sigismember(&set, number);
}

#endif
