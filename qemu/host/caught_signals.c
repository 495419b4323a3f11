/* Catches the host's signals and keeps the timeout, so that a run can end in good order. */
#include "qemu/host/caught_signals.h"

#include "qemu/host/text.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

/*
 * The nudge is the one signal that interrupts system calls. It is blocked outside a marked wait,
 * and it repeats, since one could come just before the wait begins.
 */
#define SIGNAL_NUDGE SIGURG
#define NUDGE_NANOSECONDS 10000000

/* An offered signal has this long, and the timer for that has this signal. */
#define GRACE_SECONDS 2
#define SIGNAL_GRACE_OVER SIGVTALRM

/* timeout(1) signals its child and then its whole group. Two so close together count as one. */
#define ECHO_NANOSECONDS 250000000

/* How long standard error may stay full once the run has been cut short. */
#define STUCK_SECONDS 3
#define OWN_FILES_MAX 1024 /* what the command opens for itself is numbered below this */

static volatile sig_atomic_t fatal_signal, overdue, companion;
static timer_t second_timer, nudge_timer, grace_timer;

/* `untaken` is the signal that will be fatal when the grace is over. */
static volatile sig_atomic_t is_offering, untaken, is_program_ending;
static volatile sig_atomic_t to_offer[NSIG], was_offered[NSIG];

static void set_handler(int number, void (*handler)(int), int flags)
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = flags};
    sigaction(number, &action, NULL);
}

static void set_blocked(int number, int how)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    sigprocmask(how, &set, NULL);
}

static void start_nudging(void)
{
    static const struct itimerspec often = {{0, NUDGE_NANOSECONDS}, {0, 1}};
    timer_settime(nudge_timer, 0, &often, NULL);
}

static void on_nudge(int number)
{
    (void)number;
}

static void on_fatal_signal(int number)
{
    static const struct itimerspec each_second = {{1, 0}, {1, 0}};
    if (fatal_signal)
        return;
    fatal_signal = number;
    timer_settime(second_timer, 0, &each_second, NULL);
    start_nudging();
}

static void start_grace(int number)
{
    static const struct itimerspec grace = {.it_value = {GRACE_SECONDS, 0}};
    untaken = number;
    timer_settime(grace_timer, 0, &grace, NULL);
}

static bool has_grace_just_begun(void)
{
    struct itimerspec left;
    return timer_gettime(grace_timer, &left) == 0 && left.it_value.tv_sec == GRACE_SECONDS - 1 &&
           left.it_value.tv_nsec > 1000000000 - ECHO_NANOSECONDS;
}

/* The nudges bring the guest back from a read or write that the host is waiting in. */
static void on_offered_signal(int number)
{
    if (!is_offering || is_program_ending || (untaken && !has_grace_just_begun())) {
        on_fatal_signal(untaken ? untaken : number);
        return;
    }
    to_offer[number] = was_offered[number] = true;
    if (!untaken)
        start_grace(number);
    start_nudging();
}

static void on_grace_over(int number)
{
    static const struct itimerspec never;
    (void)number;
    if (untaken)
        on_fatal_signal(untaken);
    else if (!fatal_signal && !overdue)
        timer_settime(nudge_timer, 0, &never, NULL);
}

/* A write that is stuck starts again after this, and goes nowhere, through whichever copy. */
static void give_up_on_standard_error(void)
{
    struct pollfd error = {.fd = STDERR_FILENO, .events = POLLOUT};
    struct stat stuck, other;
    if (poll(&error, 1, 0) != 0 || fstat(STDERR_FILENO, &stuck) != 0)
        return;
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    for (int file = 0; file < OWN_FILES_MAX; file++)
        if (fstat(file, &other) == 0 && other.st_dev == stuck.st_dev &&
            other.st_ino == stuck.st_ino)
            dup2(nowhere, file);
    close(nowhere);
}

static void on_second(int number)
{
    int saved = errno;
    (void)number;
    start_nudging();
    if (++overdue > STUCK_SECONDS)
        give_up_on_standard_error();
    errno = saved;
}

static void on_terminal_stop(int number)
{
    int saved = errno;
    if (companion)
        kill(companion, SIGSTOP);
    set_handler(number, SIG_DFL, 0);
    raise(number);
    set_handler(number, on_terminal_stop, SA_RESTART | SA_NODEFER);
    if (companion)
        kill(companion, SIGCONT);
    errno = saved;
}

/* What the parent chose to ignore, as nohup does, stays ignored. */
static void catch_unless_ignored(int number, void (*handler)(int), int flags)
{
    struct sigaction before;
    if (sigaction(number, NULL, &before) == 0 && before.sa_handler != SIG_IGN)
        set_handler(number, handler, SA_RESTART | flags);
}

static timer_t make_timer(int number, void (*handler)(int), int flags)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL, .sigev_signo = number};
    timer_t timer;
    set_handler(number, handler, flags);
    if (timer_create(CLOCK_MONOTONIC, &event, &timer) != 0)
        refuse("cannot make a timer: %s", strerror(errno));
    return timer;
}

void signals_catch(bool leaves_interrupt)
{
    static const int fatal[] = {SIGHUP, SIGQUIT, SIGPIPE, SIGXFSZ};
    set_blocked(SIGNAL_NUDGE, SIG_BLOCK);
    set_blocked(SIGALRM, SIG_UNBLOCK);
    set_blocked(SIGNAL_GRACE_OVER, SIG_UNBLOCK);
    nudge_timer = make_timer(SIGNAL_NUDGE, on_nudge, 0);
    second_timer = make_timer(SIGALRM, on_second, SA_RESTART);
    grace_timer = make_timer(SIGNAL_GRACE_OVER, on_grace_over, SA_RESTART);
    for (size_t i = 0; i < COUNT_OF(fatal); i++)
        catch_unless_ignored(fatal[i], on_fatal_signal, 0);
    catch_unless_ignored(SIGINT, leaves_interrupt ? on_nudge : on_offered_signal, 0);
    catch_unless_ignored(SIGTERM, on_offered_signal, 0);
    catch_unless_ignored(SIGTSTP, on_terminal_stop, SA_NODEFER);
}

void signals_begin_offering(void)
{
    is_offering = true;
}

bool signals_take_offer(int number)
{
    return __atomic_exchange_n(&to_offer[number], false, __ATOMIC_SEQ_CST);
}

/* A handler may raise its signal again, long after it took it, and the grace then begins anew. */
bool signals_take_answer(int64_t number, bool is_ending)
{
    if (number <= 0 || number >= NSIG || !was_offered[number] || is_program_ending)
        return false;
    if (is_ending && untaken != number) {
        start_grace((int)number);
        start_nudging();
    } else if (!is_ending && untaken == number) {
        untaken = 0;
    }
    is_program_ending = is_ending;
    return true;
}

void signals_stop_together(pid_t process)
{
    companion = process;
}

void signals_start_timeout(double seconds)
{
    time_t whole = (time_t)seconds;
    long nanoseconds = (long)((seconds - (double)whole) * 1e9);
    /* A time of zero would turn the timer off. */
    struct itimerspec when = {{1, 0}, {whole, nanoseconds > 0 ? nanoseconds : 1}};
    if (!fatal_signal)
        timer_settime(second_timer, 0, &when, NULL);
}

int signals_fatal(void)
{
    return fatal_signal;
}

int signals_overdue(void)
{
    return overdue;
}

void signals_begin_wait(void)
{
    set_blocked(SIGNAL_NUDGE, SIG_UNBLOCK);
}

void signals_end_wait(void)
{
    set_blocked(SIGNAL_NUDGE, SIG_BLOCK);
}

void signals_pass_on(void)
{
    int number = fatal_signal ? fatal_signal : untaken;
    if (!number)
        return;
    set_handler(number, SIG_DFL, 0);
    raise(number);
    /* The first process of a container cannot die of its own signal. */
    exit(STATUS_SIGNALLED + number);
}
